import Database from 'better-sqlite3';
import { expect, it } from 'vitest';
import { countRoughly } from '../../app/model/read/counts.js';
import { postgres, sqlite } from '../support/engines.js';
import { open } from './library.js';

it('follows the rows and the schema of an attached database that another program writes', async () => {
  const other = await sqlite.create('create table t (id integer primary key); insert into t values (1)');
  const { db } = await open(await sqlite.create('create table own (id)'), {
    discover: true,
    onConnect: [`attach '${other}' as other`],
  });
  const count = async () => (await countRoughly(db.manager('other.t').mapping))?.count;
  expect(await count()).toBe(1);
  new Database(other).exec('insert into t values (2); alter table t add column added').close();
  expect(await count()).toBe(2);
  expect(await db.refresh()).toBe(true);
  expect(await db.manager('other.t').get(1)).toHaveProperty('added');
});

it('does not scan a column for its spelling where the database has only one', async () => {
  const { db, statements } = await open(await postgres.create('create table t (id SERIAL_KEY, gone timestamptz)'));
  expect(await statements(() => db.manager('t').count({ where: { gone: { gt: '2024-01-01' } } }))).toHaveLength(1);
  expect((await statements(() => db.manager('t').add({ gone: '2024-01-01 10:00' }))).join()).not.toContain('limit 20');
});
