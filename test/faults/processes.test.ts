import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Connection } from '../../app/db/Connection.js';
import { startCli } from '../support/cli.js';
import { engines, postgres, sqlite } from '../support/engines.js';
import { httpVisitor } from './httpVisitor.js';

const SCHEMA = 'create table notes (id SERIAL_KEY, title text)';

function connect(target, afterwards = onTestFinished) {
  const connection = new Connection(target);
  afterwards(() => connection.close());
  return connection;
}

async function serve(target, afterwards = onTestFinished) {
  const server = await startCli(['open', target, '--history']);
  afterwards(async () => void (await server.stop('SIGKILL')));
  return Object.assign(server, { visitor: httpVisitor(() => server.url) });
}

// Nearly all of the time goes on starting processes, so the engines take their turns side by side.
describe('a server that is killed 20 times amid writes', { concurrent: true, timeout: 300_000 }, () => {
  it.for(engines)('loses no acknowledged write and no history on $name', async (engine, { onTestFinished }) => {
    const target = await engine.create(SCHEMA);
    const acknowledged = [];
    let sent = 0;
    for (let round = 0; round < 20; round++) {
      const { visitor, stop } = await serve(target, onTestFinished);
      const form = await visitor.get('/data/notes/add');
      const enough = acknowledged.length + 2 + (round % 5);
      const write = async () => {
        for (;;) {
          const title = `note ${sent++}`;
          const saved = await visitor.submit(form, { title }).catch(() => null);
          if (!saved) return;
          expect(saved.status).toBe(303);
          if (acknowledged.push(title) === enough) setTimeout(stop, round % 4, 'SIGKILL');
        }
      };
      await Promise.all([write(), write(), write(), write()]);
      expect(acknowledged.length).toBeGreaterThanOrEqual(enough);
      if (engine === sqlite && round === 9) await connect(target, onTestFinished).perform('pragma journal_mode = wal');
    }

    const connection = connect(target, onTestFinished);
    const rows = await connection.fetchKeyPair('select id, title from notes');
    expect([...rows.values()]).toEqual(expect.arrayContaining(acknowledged));
    const history = await connection.fetchColumn(
      'select w.record_key from _bread_changes c left join _bread_writes w on w.change_id = c.id',
    );
    expect(history.sort()).toEqual([...rows.keys()].map(String).sort());
    if (engine === sqlite) expect(await connection.fetchColumn('pragma integrity_check')).toEqual(['ok']);
  });
});

describe.each(engines)('server processes on $name', (engine) => {
  it('that start together make one row of a POST that each of them gets, and let one of 50 edits win', async () => {
    const target = await engine.create(SCHEMA);
    const servers = await Promise.all([serve(target), serve(target)]);
    const submit = (count, form, values) =>
      Promise.all([...Array(count).keys()].map((n) => servers[n % 2].visitor.submit(form, values(n))));
    const titles = () => connect(target).fetchColumn('select title from notes');

    const adds = await submit(6, await servers[0].visitor.get('/data/notes/add'), () => ({ title: 'Once' }));
    expect(adds.map(({ status, headers }) => [status, headers.location])).toEqual(
      Array(6).fill([303, adds[0].headers.location]),
    );
    expect(await titles()).toEqual(['Once']);

    const edits = await submit(50, await servers[1].visitor.get('/data/notes/1/edit'), (n) => ({ title: `By ${n}` }));
    expect(edits.map(({ status }) => status).sort()).toEqual([303, ...Array(49).fill(409)]);
    expect(await titles()).toEqual([`By ${edits.findIndex(({ status }) => status === 303)}`]);
  });

  it('finish a request that is under way at SIGTERM, then close the database and end', async () => {
    const target = await engine.create(engine === sqlite ? `pragma journal_mode = wal; ${SCHEMA}` : SCHEMA);
    const server = await serve(target);
    const values = (await server.visitor.get('/data/notes/add')).main.one('form[method=post]').values();
    values.set('title', 'Last');
    const headers = { 'content-type': 'application/x-www-form-urlencoded', expect: '100-continue' };
    const slow = request(`${server.url}/data/notes/add`, { method: 'POST', headers });
    await once(slow, 'continue');

    const ended = server.stop('SIGTERM');
    await vi.waitFor(() => expect(fetch(`${server.url}/healthz`)).rejects.toThrow(), { timeout: 10_000 });
    const [response] = await once(slow.end(values.toString()), 'response');
    expect(response.resume().statusCode).toBe(303);
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
    if (engine === sqlite) expect(existsSync(`${target}-wal`)).toBe(false);
    expect(await connect(target).fetchColumn('select title from notes')).toEqual(['Last']);
  });
});

describe('a commit', () => {
  it.each(['delete', 'wal'])("is synced before it returns, in SQLite's %s journal mode", async (mode) => {
    const connection = connect(await sqlite.create(`pragma journal_mode = ${mode}; ${SCHEMA}`));
    const FULL = 2;
    expect(await connection.transaction(() => connection.fetchValue('pragma synchronous'))).toBe(FULL);
  });

  it('is as durable on PostgreSQL as the server is set to make it', async () => {
    const connection = connect(await postgres.create());
    const source = "select source from pg_settings where name = 'synchronous_commit'";
    expect(['client', 'session']).not.toContain(await connection.transaction(() => connection.fetchValue(source)));
  });
});
