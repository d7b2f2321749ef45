import { describe, expect, it } from 'vitest';
import { Connection } from '../../app/db/Connection.js';
import { UnavailableError } from '../../app/db/errors.js';
import { engines } from '../support/engines.js';
import { connect, failure, gate, series } from './connect.js';

const add = (db: Connection, n: number) => db.perform('insert into t values (?)', [n]);
const all = (db: Connection) => db.fetchColumn('select n from t order by n');

describe.each(engines)('transactions on $name', (engine) => {
  const create = () => engine.create('create table t (n integer primary key)');

  it('commits on return, and rolls back on a throw', async () => {
    const db = connect(await create());
    expect(await db.transaction(() => add(db, 1).then(() => 'done'))).toBe('done');
    const failing = db.transaction(async () => {
      await db.builder.insertInto('t').values({ n: 2 }).execute();
      await db.performScript('insert into t values (3); insert into t values (4)');
      expect(await all(db)).toEqual([1, 2, 3, 4]);
      throw new Error('no');
    });
    await expect(failing).rejects.toThrow('no');
    expect(await all(db)).toEqual([1]);
  });

  it('undoes only the nested transaction that failed, also among several started at once', async () => {
    const db = connect(await create());
    await db.transaction(async () => {
      await add(db, 1);
      const nested = (n: number) => db.transaction(() => add(db, n + 10).then(() => add(db, n)));
      const results = await Promise.allSettled([nested(2), nested(1), add(db, 5), nested(3)]);
      expect(results.map((one) => one.status)).toEqual(['fulfilled', 'rejected', 'fulfilled', 'fulfilled']);
    });
    expect(await all(db)).toEqual([1, 2, 3, 5, 12, 13]);
  });

  it('hides its writes from other callers, and leaves theirs out of its rollback', async () => {
    const db = connect(await create());
    const [written, finish] = [gate(), gate()];
    const doomed = db.transaction(async () => {
      await add(db, 1);
      written.open();
      await finish.opened;
      throw new Error('no');
    });
    await written.opened;
    expect(await all(db)).toEqual([]);
    const outside = add(db, 2);
    finish.open();
    await Promise.all([failure(doomed), outside]);
    expect(await all(db)).toEqual([2]);
  });

  it('loses no increment among 30 callers that lock the row', async () => {
    const db = connect(await engine.create('create table t (n integer); insert into t values (0)'));
    const increment = async () => {
      const n = await db.fetchValue<number>(db.builder.selectFrom('t').select('n').forUpdate());
      await db.perform('update t set n = ?', [Number(n) + 1]);
    };
    await Promise.all(Array.from({ length: 30 }, () => db.transaction(increment)));
    expect(await all(db)).toEqual([30]);
  });

  it('can write while it streams', async () => {
    const db = connect(await create());
    await db.transaction(async () => {
      for await (const n of db.yieldColumn<number>(series(2000))) {
        if (n > 40) break;
        await add(db, n);
      }
    });
    expect(await all(db)).toHaveLength(40);
  });

  it('reports a constraint that fails at commit, and stays usable', async () => {
    const db = connect(
      await engine.create(`create table t (n integer primary key);
        create table c (n integer references t deferrable initially deferred)`),
      { poolSize: 1 },
    );
    const error = await failure(db.transaction(() => db.perform('insert into c values (9)')));
    expect(error.violation.kind).toBe('foreignKey');
    await db.transaction(() => add(db, 1));
    expect(await db.fetchColumn('select n from c')).toEqual([]);
  });

  it('waits a bounded time for the lock of another program, and reads meanwhile', async () => {
    const target = await create();
    const [db, other] = [connect(target, { lockTimeout: 50 }), connect(target)];
    const [locked, finish] = [gate(), gate()];
    const holder = other.transaction(() =>
      add(other, 1)
        .then(locked.open)
        .then(() => finish.opened),
    );
    await locked.opened;
    expect(await all(db)).toEqual([]);
    for (const write of [() => add(db, 1), () => db.transaction(() => add(db, 1))]) {
      const error = await failure(write());
      expect(error).toBeInstanceOf(UnavailableError);
      expect(error.message).toContain('locked');
    }
    finish.open();
    await holder;
    await add(db, 2);
    expect(await all(db)).toEqual([1, 2]);
  });

  it('leaves nothing open after a script fails', async () => {
    const db = connect(await create(), { poolSize: 1 });
    await failure(db.performScript('begin; insert into t values (1); insert into t values (1); commit'));
    await db.transaction(() => add(db, 2));
    expect(await all(db)).toEqual([2]);
  });

  it('refuses every write when read-only', async () => {
    const db = connect(await create(), { readOnly: true });
    for (const write of [
      () => add(db, 1),
      () => db.transaction(() => add(db, 1)),
      () => db.performScript('drop table t'),
    ]) {
      await expect(write()).rejects.toThrow('The database is read-only.');
    }
    expect(await db.transaction(() => all(db))).toEqual([]);
  });

  it('closes although a stream was left unread', async () => {
    const db = new Connection(await create(), { lockTimeout: 50 });
    const rows = db.yieldColumn(series(5000));
    expect((await rows.next()).value).toBe(1);
    await db.close();
    await expect(rows.return(null)).resolves.toMatchObject({ done: true });
  });
});
