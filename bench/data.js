import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Database from 'better-sqlite3';

export const benchPath = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const WIDE = { tables: 500, columns: 200, children: 100_000 };

/** Builds a database once. It gets its name only when it is whole, so an interrupted build is not taken for one. */
function built(name, fill) {
  const file = benchPath(`.data/${name}.sqlite`);
  if (existsSync(file)) return file;
  console.error(`Building ${file}`);
  mkdirSync(benchPath('.data'), { recursive: true });
  for (const ending of ['', '-journal']) rmSync(`${file}.part${ending}`, { force: true });
  const database = new Database(`${file}.part`);
  fill(database);
  database.close();
  renameSync(`${file}.part`, file);
  return file;
}

export function charactersFile(rows) {
  return built(`characters-${rows}`, (database) => {
    database.exec(`create temp table params as select ${rows} as n; pragma cache_size = -500000`);
    database.exec(readFileSync(benchPath('characters.sql'), 'utf8'));
  });
}

export function wideFile() {
  const counter = (count) => `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
  const columns = Array.from({ length: WIDE.columns - 1 }, (_, index) => `c${index + 1}`);
  return built('wide', (database) => {
    database.exec(`begin;
      create table broad (id integer primary key, ${columns.map((name) => `${name} text`)});
      ${counter(1000)} insert into broad select i, ${columns.map((name) => `'${name} of row ' || i`)} from n;
      create table parents (id integer primary key, name text);
      create table kids (id integer primary key, name text, parentId integer references parents on delete cascade);
      create index kids_parent on kids (parentId);
      insert into parents values (1, 'The parent');
      ${counter(WIDE.children)} insert into kids select i, 'Kid ' || i, 1 from n;`);
    for (let number = 4; number <= WIDE.tables; number++) {
      const link = number % 10 === 4 ? '' : `references table_${number - 1}`;
      database.exec(`create table table_${number} (id integer primary key, name text, day date, link integer ${link});
        ${counter(100)} insert into table_${number} select i, 'Row ' || i, '2020-01-01', i from n`);
    }
    database.exec('commit');
  });
}

export function reading(file, work) {
  const database = new Database(file, { readonly: true });
  try {
    return work(database);
  } finally {
    database.close();
  }
}
