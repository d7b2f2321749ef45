import pg from 'pg';
import { runSql, startPostgres } from '../../test/support/postgresServer.js';
import { casesFor } from '../cases.js';
import { declared, discovered } from '../contenders.js';
import { charactersFile, reading } from '../data.js';
import { timePages } from '../measure.js';
import { count, figure, printTable } from '../report.js';

const ROWS = 1_000_000;
const BATCH = 50_000;

async function load(url, file) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`create table movies (id serial primary key, title text not null, year integer);
    create table characters (id serial primary key, "movieId" integer, name text collate "C" not null, birth date)`);
  for (const table of ['movies', 'characters']) {
    for (let after = 0; ; after += BATCH) {
      const rows = reading(file, (database) =>
        database.prepare(`select * from ${table} where id > ? order by id limit ?`).all(after, BATCH),
      );
      if (rows.length === 0) break;
      await client.query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
        JSON.stringify(rows),
      ]);
    }
  }
  // An index of SQLite ends with the row's key by itself. Here it has to be named, to make the same index.
  await client.query(`alter table characters add foreign key ("movieId") references movies;
    create index on characters (name, id); create index on characters ("movieId"); create index on movies (title)`);
  await client.query('vacuum analyze');
  await client.end();
}

export default async function postgres({ seconds }) {
  const file = charactersFile(ROWS);
  const cases = casesFor(file);
  const server = await startPostgres();
  try {
    const database = await server.createDatabase();
    await load(database, file);
    const entries = [declared, discovered].map((contender) => ({ contender, database, cases }));
    const results = await timePages(entries, seconds);
    const [{ server_version: version }] = await runSql(database, 'show server_version');
    printTable(
      `PostgreSQL ${version}, ${count(ROWS)} rows`,
      'Median ms, with the server on the same machine.',
      ['Page', 'Declared', 'Discovered'],
      cases.map(({ key, label }) => [label, ...results.map((result) => figure(result[key]))]),
    );
  } finally {
    await server.stop();
  }
}
