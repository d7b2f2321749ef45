import { sql } from 'kysely';
import { beforeAll, describe, expect, it } from 'vitest';
import type { QueryLogEntry } from '../../app/db/QueryLog.js';
import { typed } from '../../app/db/values.js';
import { engines } from '../support/engines.js';
import { collect, connect, series } from './connect.js';

const SCHEMA = `create table pets (id SERIAL_KEY, name text, kind text);
  insert into pets (name, kind) values ('Rex', 'dog'), ('Tom', 'cat'), ('Fido', 'dog');
  create table things (n bigint, x double precision, t text, b BYTES, yes boolean)`;
const ALL = 'select id, name, kind from pets order by id';
const NONE = 'select name from pets where id = 0';
const [rex, tom, fido] = [
  { id: 1, name: 'Rex', kind: 'dog' },
  { id: 2, name: 'Tom', kind: 'cat' },
  { id: 3, name: 'Fido', kind: 'dog' },
];

class Pet {
  name = 'unnamed';
  constructor(readonly owner = 'nobody') {}
}
class Dog extends Pet {}

describe.each(engines)('a connection to $name', (engine) => {
  let target: string;
  beforeAll(async () => {
    target = await engine.create(SCHEMA);
  });

  it('fetches rows, values and columns', async () => {
    const db = connect(target);
    expect(await db.fetchAll(ALL)).toEqual([rex, tom, fido]);
    expect(await db.fetchOne(ALL)).toEqual(rex);
    expect(await db.fetchValue('select count(*) from pets')).toBe(3);
    expect(await db.fetchColumn(ALL)).toEqual([1, 2, 3]);
    expect((await db.fetchArrays(ALL))[1]).toEqual([2, 'Tom', 'cat']);
    expect(await db.perform(NONE)).toEqual({ columns: ['name'], rows: [], affected: 0 });
  });

  it('tells no row from NULL', async () => {
    const db = connect(target);
    expect(await db.fetchOne(NONE)).toBeNull();
    expect(await db.fetchValue(NONE)).toBeUndefined();
    expect(await db.fetchValue('select null')).toBeNull();
    expect(await db.fetchObject(Pet, NONE)).toBeNull();
    expect(await db.fetchInto(new Pet(), NONE)).toBeNull();
  });

  it('keys and groups rows by their first column', async () => {
    const db = connect(target);
    expect([...(await db.fetchKeyPair(ALL))]).toEqual([
      [1, 'Rex'],
      [2, 'Tom'],
      [3, 'Fido'],
    ]);
    expect((await db.fetchUnique(ALL)).get(2)).toEqual(tom);
    const groups = await db.fetchGroup('select kind, id, name from pets order by id');
    expect([...groups]).toEqual([
      ['dog', [rex, fido]],
      ['cat', [tom]],
    ]);
  });

  it('makes objects with, without and by choice of constructor', async () => {
    const db = connect(target);
    expect(await db.fetchObject(Pet, ALL)).toStrictEqual(Object.assign(new Pet(), rex));
    expect((await db.fetchObject({ class: Pet, args: ['Ann'] }, ALL))?.owner).toBe('Ann');
    const bare = await db.fetchObject({ class: Pet, construct: false }, ALL);
    expect([bare instanceof Pet, bare?.owner]).toEqual([true, undefined]);
    const pets = await db.fetchObjects({ classFor: (row) => (row.kind === 'dog' ? Dog : Pet) }, ALL);
    expect(pets.map((pet) => pet.constructor)).toEqual([Dog, Pet, Dog]);
    const mine = new Pet('me');
    expect(await db.fetchInto(mine, ALL)).toBe(mine);
    expect(mine).toMatchObject({ name: 'Rex', owner: 'me' });
  });

  it('streams in each shape', async () => {
    const db = connect(target);
    expect(await collect(db.yieldAll(ALL))).toEqual([rex, tom, fido]);
    expect((await collect(db.yieldArrays(ALL)))[0]).toEqual([1, 'Rex', 'dog']);
    expect(await collect(db.yieldColumn('select name from pets where id > ? order by id', [1]))).toEqual([
      'Tom',
      'Fido',
    ]);
    expect((await collect(db.yieldKeyPair(ALL)))[2]).toEqual([3, 'Fido']);
    expect((await collect(db.yieldUnique(ALL)))[1]).toEqual([2, tom]);
    expect((await collect(db.yieldObjects(Dog, ALL)))[0]).toBeInstanceOf(Dog);
    expect(await collect(db.yieldAll(NONE))).toEqual([]);
    expect(await collect(db.yieldColumn(series(3000)))).toEqual(Array.from({ length: 3000 }, (_, at) => at + 1));
  });

  it('streams a result too large to hold, and frees its cursor when the loop breaks', async () => {
    const db = connect(target, { poolSize: 1, lockTimeout: 500 });
    for (let round = 0; round < 3; round++) {
      for await (const n of db.yieldColumn(`${series(2e9)} where exists (select 1 from pets)`)) if (n === 700) break;
    }
    expect(await db.fetchAffected('update pets set name = name')).toBe(3);
  });

  it('takes named, positional and numbered values, and expands arrays', async () => {
    const db = connect(target);
    const ids = (where: string, values: any) =>
      db.fetchColumn(`select id from pets where ${where} order by id`, values);
    expect(await ids('kind = :kind and name <> :name and kind = :kind', { kind: 'dog', name: 'Rex' })).toEqual([3]);
    expect(await ids('id in (?) and kind = ?', [[1, 2], 'cat'])).toEqual([2]);
    expect(await ids('id = $2 or name = $1', ['Rex', 3])).toEqual([1, 3]);
    expect(await ids('id in (:none)', { none: [] })).toEqual([]);
    expect(await ids('id not in (:none)', { none: [] })).toEqual([1, 2, 3]);
    expect(await ids("name <> '? :x' /* ? */ and id = ? -- ?\n", [1])).toEqual([1]);
  });

  it('names a value that is missing, spare or of no SQL type', async () => {
    const db = connect(target);
    await expect(db.perform('select :a', { b: 1 })).rejects.toThrow('No value was given for :a');
    await expect(db.perform('select ?', [1, 2])).rejects.toThrow('2 values were given');
    await expect(db.perform('select ?', [undefined])).rejects.toThrow('Cannot bind undefined');
    await expect(db.perform('select 1; select 2')).rejects.toThrow(/more than one statement|multiple commands/);
  });

  it('carries every kind of value exactly', async () => {
    const db = connect(target);
    const row = [2n ** 63n - 1n, 0.1 + 0.2, 'é\r\n😀', Buffer.from([0, 255])];
    expect(await db.fetchAffected('insert into things values (?, ?, ?, ?, ?)', [...row, true])).toBe(1);
    expect(await db.fetchArrays('select n, x, t, b from things where yes = ?', [true])).toEqual([row]);
    await db.perform('update things set t = ?, n = ?, b = ?', [
      typed([1], 'json'),
      typed('7', 'int'),
      typed('a', 'blob'),
    ]);
    const exact = await db.session.run(db.session.compile('select t, n, b, yes from things'), { exact: true });
    expect(exact.rows).toEqual([['[1]', 7n, Buffer.from('a'), 1n]]);
  });

  it('runs built queries', async () => {
    const db = connect(target);
    const query = db.builder.selectFrom('pets').select('name').where('id', '=', 2);
    expect(await db.fetchValue(query)).toBe('Tom');
    expect(await db.fetchValue(query.forUpdate().compile())).toBe('Tom');
    expect(await query.execute()).toEqual([{ name: 'Tom' }]);
    expect(await collect(query.stream())).toEqual([{ name: 'Tom' }]);
    expect(await db.fetchValue(sql`select name from pets where id = ${3}`)).toBe('Fido');
  });

  it('opens lazily, runs its connect statements, and refuses work once closed', async () => {
    let opened = 0;
    const db = connect(() => (opened++ ? '' : target), { onConnect: ['create temp view seven as select 7 as n'] });
    expect(opened).toBe(0);
    expect(await Promise.all([1, 2, 3].map(() => db.fetchValue('select n from seven')))).toEqual([7, 7, 7]);
    expect(await collect(db.yieldColumn('select n from seven'))).toEqual([7]);
    await db.close();
    await expect(db.perform('select 1')).rejects.toThrow('is closed');
  });

  it('logs nothing until asked, then statements with secrets masked', async () => {
    const db = connect(target, { name: 'main' });
    await db.perform(ALL);
    expect(db.getQueries()).toEqual([]);
    db.logQueries();
    await db.perform('select 1 from pets where id = ? and name = ?', [1, typed('hush', 'text', { secret: true })]);
    const [entry] = db.getQueries();
    expect(entry).toMatchObject({ connection: 'main', values: [1, '********'] });
    expect(entry.statement).toContain('from pets');
    expect(entry.trace).toContain('Connection.test.ts');
    expect(entry.finish - entry.start).toBe(entry.duration);
  });

  it('keeps the latest 1,000 entries, or hands them to a logger', async () => {
    const db = connect(target);
    db.logQueries();
    for (let n = 0; n < 1002; n++) await db.perform(`select ${n}`);
    expect([db.getQueries().length, db.getQueries()[0].statement]).toEqual([1000, 'select 2']);
    const seen: QueryLogEntry[] = [];
    db.setQueryLogger((entry) => seen.push(entry));
    await collect(db.yieldAll(ALL));
    await db.perform('select nothing').catch(() => {});
    expect(seen.map((entry) => entry.statement)).toEqual([ALL, 'select nothing']);
  });
});
