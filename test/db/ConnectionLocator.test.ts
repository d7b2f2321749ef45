import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { ConnectionLocator } from '../../app/db/ConnectionLocator.js';
import { UnavailableError } from '../../app/db/errors.js';
import { runSql, startPostgres } from '../support/postgresServer.js';
import { collect, connect, gate } from './connect.js';

describe('choosing a connection', () => {
  const memory = () => connect(':memory:');

  it('falls back to the default, and has no write position without replicas', async () => {
    const locator = new ConnectionLocator(memory);
    expect(locator.getRead()).toBe(locator.getDefault());
    expect(locator.getWrite()).toBe(locator.getDefault());
    expect(await locator.writePosition()).toBeNull();
  });

  it('makes only the connection that it chooses, and stays with it', () => {
    const [a, b] = [vi.fn(memory), vi.fn(memory)];
    const locator = new ConnectionLocator(memory, { read: { a, b }, write: { main: () => memory() } });
    expect(new Set(Array.from({ length: 20 }, () => locator.getRead())).size).toBe(1);
    expect(a.mock.calls.length + b.mock.calls.length).toBe(1);
    expect(locator.getWrite()).toBe(locator.get('write', 'main'));
    expect(() => locator.get('write', 'mian')).toThrow('Did you mean "main"?');
  });

  it('reads from the write connection only inside lockToWrite or a transaction', async () => {
    const locator = new ConnectionLocator(memory(), { read: { copy: memory() } });
    expect(await locator.getDefault().transaction(() => locator.getRead().name)).toBe('default');
    const { open, opened } = gate();
    const locked = locator.lockToWrite(() => opened.then(() => locator.getRead().name));
    expect(locator.getRead().name).toBe('copy');
    open();
    expect(await locked).toBe('default');
  });

  it('logs across its connections', async () => {
    const locator = new ConnectionLocator(memory(), { read: { copy: memory } });
    locator.logQueries();
    await locator.getRead().perform('select 1');
    await locator.getWrite().perform('select 2');
    expect(locator.getQueries().map((entry) => entry.connection)).toEqual(['copy', 'default']);
  });
});

describe('a streaming replica', () => {
  let primary;
  let replica;
  let url: string;
  beforeAll(async () => {
    primary = await startPostgres();
    url = await primary.createDatabase('create table t (n integer)');
    replica = await primary.startReplica();
  });
  afterAll(() => Promise.all([replica?.stop(), primary?.stop()]));

  const open = () => new ConnectionLocator(connect(url), { read: { replica: connect(replica.urlOf(url)) } });
  const ON_REPLICA = 'select pg_is_in_recovery()';

  it('shows a writer their own write while replay is paused, and takes their reads again once it has caught up', async () => {
    const locator = open();
    const read = () => locator.getRead().fetchOne('select count(*) as rows, pg_is_in_recovery() as replica from t');
    await runSql(replica.url, 'select pg_wal_replay_pause()');
    await expect
      .poll(() => runSql(replica.url, 'select pg_get_wal_replay_pause_state() as s'))
      .toEqual([{ s: 'paused' }]);
    await locator.getWrite().perform('insert into t values (1)');
    const position = await locator.writePosition();

    expect(await locator.readingFrom(null, read)).toEqual({ rows: 0, replica: true });
    expect(await locator.readingFrom(position, read)).toEqual({ rows: 1, replica: false });
    expect(await locator.readingFrom('not a position', read)).toEqual({ rows: 1, replica: false });

    await runSql(replica.url, 'select pg_wal_replay_resume()');
    await expect
      .poll(() => locator.readingFrom(position, read), { timeout: 20_000 })
      .toEqual({ rows: 1, replica: true });
  });

  it('gives way to the primary while it is down, and is tried again later', async () => {
    const [locator, streaming] = [open(), open()];
    expect(await locator.getRead().fetchValue(ON_REPLICA)).toBe(true);
    await replica.pause();
    expect(await locator.getRead().fetchValue(ON_REPLICA)).toBe(false);
    expect(await collect(streaming.getRead().yieldColumn(ON_REPLICA))).toEqual([false]);
    await replica.start();
    expect(locator.getRead()).toBe(locator.getWrite());

    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 5000);
    onTestFinished(() => clock.mockRestore());
    expect(await locator.getRead().fetchValue(ON_REPLICA)).toBe(true);
  });

  it('reports a primary that is down as unavailable, and recovers when it is back', async () => {
    const db = connect(url);
    const interrupted = db.transaction(async () => {
      await db.perform('insert into t values (7)');
      await primary.pause();
    });
    await expect(interrupted).rejects.toThrow(UnavailableError);
    await expect(db.perform('select 1')).rejects.toThrow(UnavailableError);
    await primary.start();
    expect(await db.fetchColumn('select n from t where n = 7')).toEqual([]);
  });
});
