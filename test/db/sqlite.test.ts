import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { typed } from '../../app/db/values.js';
import { sqlite } from '../support/engines.js';
import { collect, connect, schemaOf } from './connect.js';

it('says why a path cannot be opened, and creates a file only when asked', async () => {
  const folder = dirname(await sqlite.create());
  const [missing, notes] = [join(folder, 'missing.sqlite'), join(folder, 'notes.txt')];
  writeFileSync(notes, 'Not a database at all.');
  await expect(connect(missing).perform('select 1')).rejects.toThrow('there is no such file');
  await expect(connect(notes).perform('select 1')).rejects.toThrow('it is not an SQLite database');
  await expect(connect(folder).perform('select 1')).rejects.toThrow('it is a folder');
  await expect(connect('mysql://me:pw@host/db').perform('select 1')).rejects.toThrow(
    /^Cannot open a mysql:\/\/ URL\. Give/,
  );
  expect(existsSync(missing)).toBe(false);
  await connect(missing, { create: true }).perform('create table t (n)');
  expect(existsSync(missing)).toBe(true);
});

it.each(['delete', 'wal'])('leaves a file in %s mode as it was, and syncs its writes', async (mode) => {
  const path = await sqlite.create(`pragma journal_mode = ${mode}; create table t (n)`);
  const before = readFileSync(path);
  const db = connect(path);
  await schemaOf(db);
  expect([await db.fetchValue('pragma journal_mode'), await db.fetchValue('pragma synchronous')]).toEqual([mode, 2]);
  await db.close();
  expect(readFileSync(path).equals(before)).toBe(true);
});

it('works in memory, and on a lent handle that it leaves open', async () => {
  const handle = new Database(':memory:');
  for (const db of [connect(':memory:'), connect(handle)]) {
    await db.transaction(() => db.performScript('create table t (n); insert into t values (1)'));
    expect(await collect(db.yieldColumn('select n from t'))).toEqual([1]);
    await db.close();
  }
  expect(handle.prepare('select n from t').get()).toEqual({ n: 1 });
});

it('binds a whole number as an integer unless it is forced to be a float', async () => {
  const row = await connect(':memory:').fetchArrays('select typeof(?), typeof(?)', [7, typed(7, 'float')]);
  expect(row).toEqual([['integer', 'real']]);
});

it('changes its data version with its own commits and with those of others', async () => {
  const path = await sqlite.create('create table t (n)');
  const [db, other] = [connect(path), connect(path)];
  await db.perform('select 1');
  const first = db.session.dataVersion();
  await db.perform('select n from t');
  expect(db.session.dataVersion()).toBe(first);
  await db.perform('insert into t values (1)');
  const second = db.session.dataVersion();
  await other.perform('insert into t values (2)');
  expect(new Set([first, second, db.session.dataVersion()]).size).toBe(3);
});

it('reads row ids, broken views, full-text indexes and attached databases', async () => {
  const attached = await sqlite.create('create table far (id integer primary key)');
  const path =
    await sqlite.create(`create table keyless (rowid text); create table tight (k text primary key) without rowid;
    create table gone (n); create view broken as select n from gone; drop table gone;
    create table posts (id integer primary key, body text); insert into posts values (4, 'red apples'), (5, 'red cars');
    create virtual table finder using fts5(body, content='posts', content_rowid='id');
    insert into finder (finder) values ('rebuild'); create table notes (post references POSTS (ID))`);
  const db = connect(path, { onConnect: [`attach '${attached}' as other`] });
  expect(await schemaOf(db)).toMatchObject({
    keyless: { rowId: '_rowid_' },
    tight: { rowId: null, primaryKey: ['k'] },
    broken: { problem: expect.stringContaining('gone') },
    posts: { fullText: { table: 'finder', key: 'id', columns: ['body'] } },
    finder: { kind: 'virtual', hidden: false },
    finder_data: { hidden: true },
    notes: { foreignKeys: [{ table: 'posts', foreignColumns: ['id'] }] },
    'other.far': { schema: 'other', name: 'far' },
  });
  const match = db.session.engine.matchWords({ value: sql.ref('id'), table: ['finder'] }, ['RED', 'app"']);
  expect(await db.fetchColumn(sql`select id from posts where ${match}`)).toEqual([4]);
});
