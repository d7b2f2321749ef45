import { afterAll, describe, expect, test } from 'vitest';
import { BreadDatabase } from '../../app/model/BreadDatabase.js';
import { BreadManager } from '../../app/model/BreadManager.js';
import { BreadModel } from '../../app/model/BreadModel.js';
import { ValidationError } from '../../app/model/errors.js';
import { exportRows } from '../../app/transfer/exportRows.js';
import { FORMAT_NAMES } from '../../app/transfer/formats.js';
import { importFile } from '../../app/transfer/import/importFile.js';
import { engines, postgres, sqlite } from '../support/engines.js';
import { collect, saved } from './files.js';

const SCHEMA = `
  create table movies (id SERIAL_KEY, title text not null);
  insert into movies (title) values ('Alien'), ('Heat'), ('Heat'), ('1');
  create table roles (
    id SERIAL_KEY, name text not null unique, movie_id integer references movies, born date,
    fee numeric(10, 2) check (fee >= 0), kind text not null default 'extra'
  );
  create table staff (id SERIAL_KEY, name text, boss integer references staff);
  create table members (id SERIAL_KEY, name text, secret text, wage integer, slug text);
  create table kinds (
    id bigint primary key, label text, amount numeric(12, 3), ratio double precision, day date, stamp timestamp,
    clock time, flag boolean, doc json, data BYTES
  );`;

class Member extends BreadModel {
  id = null;
  name = '';
  secret = '';
  wage = null;
  slug = null;
}

class MemberManager extends BreadManager<any> {
  fetchClass = Member;
  tableName = 'members';
  properties: any = {
    id: { type: 'int', primary: true },
    name: { type: 'text', label: 'Full name', insert: true, update: true, required: true },
    secret: { type: 'password', insert: true, update: true },
    wage: { type: 'moneyCents', insert: true, update: true },
    slug: { type: 'text' },
  };

  override beforeInsert(member) {
    if (member.name === 'Root') throw new ValidationError({ name: 'That name is taken.' });
    member.slug = member.name.toLowerCase();
  }

  override getFieldAccess() {
    return { wage: 'hidden' } as const;
  }
}

const opened = [];
afterAll(() => Promise.all(opened.map((db) => db.close())));

async function open(engine, schema = SCHEMA, managers = [MemberManager]) {
  const db = await BreadDatabase.open(await engine.create(schema), { discover: true, managers });
  opened.push(db);
  return {
    db,
    rows: (sql) => db.connection.fetchArrays(sql),
    load: (model, content, options = {}) => importFile(db.manager(model).mapping, saved(content), options),
    dump: async (model, format = 'csv', options = {}) =>
      collect(await exportRows(db.manager(model).mapping, { format, bom: false, ...options })),
  };
}

const problems = (report) => report.problems.map(({ line, column, reason }) => [line, column, String(reason)]);

describe.each(engines)('$name', (engine) => {
  test('an export in each format, imported into the emptied table, gives the same rows', async () => {
    const { db, rows, load, dump } = await open(engine);
    const labels = ['00420', '=1+1', "'=1", '', null, ' padded ', 'a\r\nb\nc', 'Zoe\u0308', '\\N', 'NULL'];
    const values = { amount: '1.234', ratio: 0.1 + 0.2, day: '1899-12-31', stamp: '2024-03-31 02:30:00.123456' };
    const others = { clock: '14:30:00', flag: false, doc: { n: [1, '"'] }, data: Buffer.from([0xfb, 0, 13, 10]) };
    await db.manager('kinds').addMany([
      ...labels.map((label, at) => ({ id: at, label })),
      { id: 9223372036854775807n, ...values, ...others },
      {
        id: -9223372036854775808n,
        day: '2024-02-29',
        stamp: '2024-01-01 00:00:00',
        flag: true,
        doc: 'x',
        data: Buffer.of(),
      },
    ]);
    const before = await rows('select * from kinds order by id');
    for (const format of FORMAT_NAMES) {
      const file = await dump('kinds', format);
      expect((await load('kinds', file, { match: ['id'] })).counts, format).toEqual({
        added: 0,
        updated: 0,
        unchanged: 12,
        failed: 0,
      });
      await db.connection.perform('delete from kinds');
      expect(problems(await load('kinds', file)), format).toEqual([]);
      expect(await rows('select * from kinds order by id'), format).toEqual(before);
    }
  });

  test('every error is named by line and column, and then nothing is written', async () => {
    const { rows, load } = await open(engine);
    const lines = [
      'name,fee,movie_id',
      'Ann,1,1',
      'Ann,2,1',
      'Bo,lots,1',
      'Cy,-1,1',
      'Di,1,99',
      'Ed,1,1,1',
      'Flo',
      'Gus,1,1',
    ];
    const report = await load('roles', lines.join('\n'));
    expect(problems(report)).toEqual([
      [3, 'name', 'Another record has this value already.'],
      [4, 'fee', expect.stringContaining('“lots” is not a number')],
      [5, 'fee', expect.stringContaining('breaks a rule')],
      [6, 'movie_id', 'No record of Movies has this key.'],
      [7, null, expect.stringContaining('has 4 fields')],
      [8, null, expect.stringContaining('has 1 field,')],
    ]);
    expect(report).toMatchObject({ committed: false, counts: { added: 2, failed: 6 } });
    expect(await rows('select * from roles')).toEqual([]);
  });

  test('a dry run counts what a real one then does, and an update touches only what differs', async () => {
    const { db, rows, load } = await open(engine);
    await load('roles', 'id,name,fee,born\n1,Ann,12.50,2001-01-01\n2,Bo,1,2002-02-02');
    const file = 'ID;Name;Fee\n1;Ann;12,5\n2;Bob;\n;Cy;3';
    const counts = { added: 1, updated: 1, unchanged: 1, failed: 0 };
    const names = 'select name, kind from roles order by id';
    expect(await load('roles', file, { match: ['id'], dryRun: true })).toMatchObject({ counts, committed: false });
    expect(await rows(names)).toHaveLength(2);
    expect(await load('roles', file, { match: ['id'] })).toMatchObject({ counts, committed: true });
    expect(await rows(names)).toEqual([
      ['Ann', 'extra'],
      ['Bob', 'extra'],
      ['Cy', 'extra'],
    ]);
    expect(await db.manager('roles').get(2)).toMatchObject({ fee: null, born: '2002-02-02' });
    expect(problems(await load('roles', 'name,fee\nAnn,1\nAnn,2', { match: ['name'] }))).toEqual([
      [3, 'name', 'Line 2 has the same key.'],
    ]);
  });

  test('a row that is added after imported keys gets a key of its own', async () => {
    const { db, load } = await open(engine);
    expect(problems(await load('roles', 'id,name\n1,Ann\n,Bo\n7,Cy'))).toEqual([]);
    expect((await db.manager('roles').add({ name: 'Di' })).id).toBe(8);
  });

  test('a foreign key is a key, or a title that names one record', async () => {
    const { rows, load } = await open(engine);
    expect(problems(await load('roles', 'name,Movie\nA,Heat\nB,Ran\nC,1'))).toEqual([
      [2, 'Movie', expect.stringMatching(/More than one .* “Heat”/)],
      [3, 'Movie', expect.stringMatching(/There is no .* “Ran”/)],
      [4, 'Movie', expect.stringContaining('“1” is the key of one')],
    ]);
    await load('roles', 'name,Movie\nA,ALIEN\nB,3\nC,');
    await load('roles', 'name,movie_id\nD,1');
    expect(await rows('select movie_id from roles order by name')).toEqual([[1], [3], [null], [1]]);
  });

  test('rows may refer to later rows of their own table, also in a circle', async () => {
    const { rows, load } = await open(engine);
    expect(problems(await load('staff', 'id,name,boss\n1,Ann,9'))).toEqual([
      [2, 'boss', expect.stringContaining('“9”')],
    ]);
    expect((await load('staff', 'id,name,boss\n1,Ann,2\n2,Bo,1')).counts).toMatchObject({ added: 2, updated: 0 });
    await load('staff', 'name,boss\nCy,Di\nDi,Ann');
    expect(await rows('select id, boss from staff order by id')).toEqual([
      [1, 2],
      [2, 1],
      [3, 4],
      [4, 1],
    ]);
    expect(problems(await load('staff', 'name,boss\nEd,Bo\nBo,'))).toEqual([
      [2, 'boss', expect.stringContaining('More than one')],
    ]);
  });

  test('nothing is written while a question is open', async () => {
    const { rows, load } = await open(engine);
    const file = 'name;born;fee\nAnn;03/04/2024;1,230\nTotal;;1,230';
    expect((await load('roles', file)).openQuestions.map(({ topic, column }) => [topic, column])).toEqual([
      ['date-order', 'born'],
      ['decimal', 'fee'],
      ['totals', undefined],
    ]);
    expect(await rows('select * from roles')).toEqual([]);
    await load('roles', file, {
      answers: new Map([
        ['date-order:born', 'dmy'],
        ['decimal', 'point'],
        ['totals', 'skip'],
      ]),
    });
    expect(await rows('select born, cast(fee as integer) from roles')).toEqual([['2024-04-03', 1230]]);
  });

  test('hooks run, passwords are hashed, and columns that are left out are named', async () => {
    const { rows, load } = await open(engine);
    expect(problems(await load('Member', 'name\nRoot'))).toEqual([[2, 'name', 'That name is taken.']]);
    const report = await load('Member', 'Full name,Secret,Wage,slug,Shoe size\nAnn,hunter2,$12.50,x,38');
    expect(report.notes.map(String)).toEqual([
      'The column “slug” is read-only, and is left out.',
      'The column “Shoe size” matches no property, and is left out.',
    ]);
    const [row] = await rows('select slug, wage, secret from members');
    expect(row.slice(0, 2)).toEqual(['ann', 1250]);
    expect(JSON.stringify([row, report.samples, report.columns])).not.toContain('hunter2');
  });

  test('passwords and hidden fields are never exported, and hidden ones never imported', async () => {
    const { db, rows, load, dump } = await open(engine);
    await load('Member', 'name,secret,wage\nAnn,hunter2,12.5');
    expect(String(await dump('Member'))).toBe('id,name,wage,slug\r\n1,Ann,12.50,ann\r\n');
    const columns = [db.manager('Member').mapping.field('secret')];
    await expect(dump('Member', 'csv', { columns })).rejects.toThrow('“secret” is never exported.');
    await db.actAs({ name: 'bo', role: 'editor' }, async () => {
      expect(String(await dump('Member', 'jsonl'))).toBe('{"id":1,"name":"Ann","slug":"ann"}\n');
      await load('Member', 'id,wage\n1,99', { match: ['id'] });
    });
    expect(await rows('select wage from members')).toEqual([[1250]]);
  });

  test('an export keeps to its snapshot, and one that is dropped or stalls frees its cursor', async () => {
    const { db, load } = await open(engine);
    await load('staff', `name\n${`${'x'.repeat(100)}\n`.repeat(5000)}`);
    const start = (options = {}) => exportRows(db.manager('staff').mapping, { format: 'csv', ...options });
    for (let count = 0; count < 4; count++) {
      const stream = await start({ format: count % 2 ? 'csv' : 'xlsx', patience: 10 });
      if (count > 1) stream.destroy();
      await new Promise((resolve) => stream.on('error', () => {}).on('close', resolve));
    }
    // Either engine keeps this waiting for as long as a cursor is open on the table.
    await db.connection.perform('alter table staff add column note text');
    if (engine === sqlite) await db.connection.perform('pragma journal_mode = wal');
    const stream = await start();
    await db.connection.perform('delete from staff');
    expect(
      String(await collect(stream))
        .trim()
        .split('\n'),
    ).toHaveLength(5001);
  });
});

test('the mapping can be changed, and one that makes no sense is refused', async () => {
  const { rows, load } = await open(sqlite);
  const refusal = async (file, options) => problems(await load('roles', file, options))[0][2];
  expect(await refusal('Ann,1\nBo,2', {})).toMatch(/No column is imported/);
  expect(await refusal('name,NAME\nAnn,Bo', {})).toMatch(/Both “name” and “NAME”/);
  expect(await refusal('name\nAnn', { map: new Map([['nme', 'kind']]) })).toMatch(
    /no column “nme”. Did you mean "name"/,
  );
  expect(await refusal('name\nAnn', { match: ['id'] })).toMatch(/no column of the file holds it/);
  expect(await refusal('fee\n1', {})).toMatch(/Name, which the file has no column for/);
  await load('roles', 'Who,name\nAnn,Bo\n(text),\nCy,Di', {
    map: new Map([
      ['who', 'name'],
      ['name', ''],
    ]),
    skipLines: [3],
  });
  expect(await rows('select name from roles')).toEqual([['Ann'], ['Cy']]);
});

test('a file of nothing but errors is given up after 500', async () => {
  const report = await (await open(sqlite)).load('roles', `name,fee\n${'a,b\n'.repeat(2000)}`);
  expect([report.problems.length, report.cutShort]).toEqual([500, true]);
});

test.each(FORMAT_NAMES)('SQLite’s untyped values, misfits and rows of NULLs come back from %s', async (format) => {
  const schema = `create table t (a, n integer, e text not null default 'x', total int as (n * 2)); create table nulls (a, b);
    insert into t values (7, 'n/a', ''), ('7', 1, 'e'), (1.5, null, 'e'), ('00420', 2, 'e'); insert into nulls values (null, null);`;
  const { db, rows, load, dump } = await open(sqlite, schema, []);
  for (const table of ['t', 'nulls']) {
    const [before, file] = [await rows(`select *, typeof(a) from ${table}`), await dump(table, format)];
    await db.connection.perform(`delete from ${table}`);
    expect((await load(table, file, { dryRun: true })).ok).toBe(table === 'nulls');
    await load(table, file, { keepMisfits: true });
    expect(await rows(`select *, typeof(a) from ${table}`)).toEqual(before);
  }
});

test.each(FORMAT_NAMES)('PostgreSQL’s own types and identity keys come back from %s', async (format) => {
  const schema = `create type mood as enum ('ok', 'sad');
    create table t (id int generated always as identity primary key, at timestamptz, tags text[], mood mood, code uuid,
      span interval, doc jsonb, huge numeric, padded char(4));
    insert into t overriding system value values (5, '2024-03-31 02:30:00.123456+02', '{a,"b,c"}', 'sad', gen_random_uuid(),
      '-1 day', 'null', 123456789012345678901234567890.123, 'a'), (6, null, '{}', null, null, null, null, -0.5, '');`;
  const { db, rows, load, dump } = await open(postgres, schema, []);
  const [before, file] = [await rows('select t::text from t'), await dump('t', format)];
  expect((await load('t', file, { match: ['id'] })).counts).toMatchObject({ unchanged: 2 });
  await db.connection.perform('delete from t');
  expect(problems(await load('t', file))).toEqual([]);
  expect(await rows('select t::text from t')).toEqual(before);
});
