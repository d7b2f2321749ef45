import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sqlite } from '../../support/engines.js';
import { openSite } from '../../support/site.js';

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

/** Each value's storage class and bytes. */
function dump(site, table, columns) {
  const list = columns.map(
    (name) => `typeof(${quoted(name)}) || ' ' || hex(${quoted(name)}) || ' ' || quote(${quoted(name)})`,
  );
  return site.db.connection.fetchArrays(`select ${list} from ${quoted(table)}`);
}

const TYPES = [
  '',
  'text',
  'integer',
  'real',
  'numeric(9,2)',
  'boolean',
  'date',
  'datetime',
  'time',
  'json',
  'blob',
  'uuid',
];
const NAMES = [
  'a',
  'Id',
  'two words',
  'x.y',
  'say "hi"',
  'sort',
  'q',
  'é日',
  'getId',
  '__proto__',
  'constructor',
  '1',
  '_bread_seen',
  'a__gte',
];
const text = (value) => `cast(x'${Buffer.from(value).toString('hex')}' as text)`;
const VALUES = fc.oneof(
  fc.constantFrom(
    'null',
    '0',
    '1',
    '7.0',
    '0.1 + 0.2',
    '1e300',
    '9223372036854775807',
    '1711845000',
    "x''",
    "x'00ff0d0a'",
    "cast(x'61ff' as text)",
  ),
  fc
    .constantFrom(
      '',
      ' ',
      'add',
      '-',
      '..',
      '7',
      '007',
      'a,b',
      '~2C',
      '%2F',
      '\nlead',
      'a\r\nb',
      'a\rb',
      'nul\0l',
      'true',
      'null',
      '{"a": 1.0}',
    )
    .map(text),
  fc
    .constantFrom('2024-03-31', '0000-00-00', '2024-03-31 02:30', '2024-03-31T02:30:00.123456+02:00', '14:30:00.000')
    .map(text),
  fc.string({ unit: 'binary', maxLength: 12 }).map(text),
  fc.bigInt({ min: -(2n ** 62n), max: 2n ** 62n }).map(String),
);

const TABLES = fc.uniqueArray(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 6 }).chain((names) =>
  fc.record({
    table: fc.constantFrom('t', 'add', '-', 'odd [name]/x'),
    names: fc.constant(names),
    types: fc.tuple(...names.map(() => fc.constantFrom(...TYPES))),
    keyed: fc.nat(Math.min(names.length, 2)),
    withoutRowId: fc.boolean(),
    rows: fc.array(fc.tuple(...names.map(() => VALUES)), { minLength: 1, maxLength: 4 }),
  }),
);

test('in any table, each row is reached by its own links, and an edit changes only what was edited', async () => {
  let edits = 0;
  await fc.assert(
    fc.asyncProperty(TABLES, async ({ table, names, types, keyed, withoutRowId, rows }) => {
      const key = keyed > 0 ? `, primary key (${names.slice(0, keyed).map(quoted)})` : '';
      const columns = names.map((name, at) => `${quoted(name)} ${types[at] === 'integer' ? 'int' : types[at]}`);
      // A key that is not valid text can be reached only by its row number.
      const plain = keyed > 0 && withoutRowId && !rows.flat().includes("cast(x'61ff' as text)");
      const site = await openSite(
        sqlite.create(`create table ${quoted(table)} (mark text, ${columns}${key}) ${plain ? 'without rowid' : ''};
          ${rows.map((row, at) => `insert or ignore into ${quoted(table)} values ('row ${at}', ${row});`).join('')}`),
      );
      const before = await dump(site, table, names);
      const list = await site.get((await site.get('/')).main.one('a').attributes.href);
      const links = list.main
        .all('a')
        .map((link) => link.attributes.href.split('?')[0])
        .filter((url) => url.endsWith('/edit'));
      expect(links).toHaveLength(before.length);
      for (const link of links) {
        const form = await site.get(link);
        const mark = form.main.one('[name=mark]').attributes.value;
        expect((await site.submit(form, { mark: `${mark} edited` })).status).toBe(303);
        edits++;
      }
      expect(await dump(site, table, names)).toEqual(before);
      const marks = await site.db.connection.fetchColumn(`select mark from ${quoted(table)}`);
      expect(marks.filter((mark) => !/^row \d edited$/.test(mark))).toEqual([]);
      await site.close();
    }),
    { seed: 31, numRuns: 80 },
  );
  expect(edits).toBeGreaterThan(100);
}, 120_000);

const ODD = `
  create table odd (
    id integer primary key, name text, lines text, padded varchar(9), blank text not null, flag boolean, day date,
    stamp datetime, epoch datetime, ratio real, wrong integer, doc json, bytes blob, broken text, untyped
  );
  insert into odd values (
    1, 'one', char(10) || 'a' || char(13, 10) || 'b', ' a ', '', 'Y', '0000-00-00', '2023-06-01T08:15:00.250+05:30',
    1700000000, 0.1 + 0.7, 'unknown', '{ "n": 12345678901234567890 }', x'0d0a00', cast(x'c328' as text), 7.0
  );
  create table updates (n);
  create trigger noted after update on odd begin insert into updates values (1); end;`;
const ODD_COLUMNS = 'lines padded blank flag day stamp epoch ratio wrong doc bytes broken untyped'.split(' ');

test('an unchanged form runs no UPDATE', async () => {
  const site = await openSite(sqlite.create(ODD));
  expect((await site.submit(await site.get('/data/odd/1/edit'))).status).toBe(303);
  expect(await site.db.manager('updates').count()).toBe(0);
});

test('a copy equals its source in every column that was not changed', async () => {
  const site = await openSite(sqlite.create(ODD));
  await site.submit(await site.get('/data/odd/1/copy'), { name: 'two' });
  const [source, copy] = await dump(site, 'odd', ODD_COLUMNS);
  expect(copy).toEqual(source);
});

test('a changed value keeps the spelling that it had', async () => {
  const site = await openSite(sqlite.create(ODD));
  const changes = {
    lines: 'c\r\nd',
    flag: 'false',
    stamp: '2024-01-01T00:00',
    epoch: '2024-01-01T00:00',
    untyped: '8',
  };
  await site.submit(await site.get('/data/odd/1/edit'), changes);
  expect(await site.db.connection.fetchArrays('select lines, flag, stamp, epoch, typeof(untyped) from odd')).toEqual([
    ['c\r\nd', 'N', '2024-01-01T05:30:00.000+05:30', 1704067200, 'real'],
  ]);
});

test('a key and another field change in one save, and leave one row', async () => {
  const site = await openSite(
    sqlite.create("create table codes (code text primary key, name text); insert into codes values ('a/b', 'x')"),
  );
  const saved = await site.submit(await site.get('/data/codes/a~2Fb/edit'), { code: 'add', name: 'y' });
  expect(saved.headers.location).toBe('/data/codes/~61dd');
  expect(await site.db.connection.fetchArrays('select * from codes')).toEqual([['add', 'y']]);
});

test('a default applies, a generated column is never written, and a dangling key is kept', async () => {
  const site = await openSite(
    sqlite.create(`pragma foreign_keys = off;
      create table sums (id integer primary key, n int, twice int as (n * 2), name text default 'none', up int references sums);
      insert into sums (n, up) values (1, 99);`),
  );
  await site.submit(await site.get('/data/sums/add'), { n: '2' });
  const form = await site.get('/data/sums/1/edit');
  expect(form.main.one('option[selected]').text).toBe('99 (missing)');
  await site.submit(form, { name: 'kept', twice: '5' });
  await site.submit(await site.get('/data/sums/2/copy'), { n: '3' });
  expect(await site.db.connection.fetchArrays('select twice, name, up from sums')).toEqual([
    [2, 'kept', 99],
    [4, 'none', null],
    [6, 'none', null],
  ]);
});
