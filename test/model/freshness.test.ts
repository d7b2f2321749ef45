import Database from 'better-sqlite3';
import { sql } from 'kysely';
import { expect, it, onTestFinished, vi } from 'vitest';
import { TimeLimitError } from '../../app/db/errors.js';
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

it('tries a count again a second after it was too slow', async () => {
  const { db } = await open(await sqlite.create('create table t (id integer primary key)'));
  const count = () => countRoughly(db.manager('t').mapping, { where: { id: { gt: 0 } } });
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  vi.spyOn(db.connection.session, 'run').mockRejectedValueOnce(new TimeLimitError(3));
  expect([await count(), await count()]).toEqual([null, null]);
  clock.mockReturnValue(1001);
  expect(await count()).toEqual({ count: 0, kind: 'exact' });
});

it('keeps a filtered count, unless its condition reads the clock', async () => {
  const { db, statements } = await open(await sqlite.create('create table t (id integer primary key, day text)'));
  const ranAgain = async (where) => {
    const count = () => countRoughly(db.manager('t').mapping, { where });
    await count();
    return (await statements(count)).length;
  };
  expect(await ranAgain({ id: { gt: 0 } })).toBe(0);
  for (const today of [sql`date('now')`, sql`date(${'now'})`, sql`date()`, sql`current_date`]) {
    expect(await ranAgain(sql`day < ${today}`)).toBe(1);
  }
});
