import { afterAll, beforeAll, expect, it } from 'vitest';
import { runSql, startPostgres } from '../support/postgresServer.js';
import { openSite } from '../support/site.js';

let primary;
let replica;
let url: string;

beforeAll(async () => {
  primary = await startPostgres();
  url = await primary.createDatabase(
    "create table pets (id serial primary key, name text); insert into pets (name) values ('Rex')",
  );
  replica = await primary.startReplica();
});
afterAll(() => Promise.all([replica?.stop(), primary?.stop()]));

const serve = () => openSite(url, { database: { replicas: [replica.urlOf(url)] } });

it('shows people their own write while the replica is paused, also through another process', async () => {
  const [site, second] = [await serve(), await serve()];
  await runSql(replica.url, 'select pg_wal_replay_pause()');
  await expect
    .poll(() => runSql(replica.url, 'select pg_get_wal_replay_pause_state() as s'))
    .toEqual([{ s: 'paused' }]);

  const saved = await site.submit(await site.get('/data/pets/1/edit'), { name: 'Fido' });
  expect((await site.follow(saved)).main.text).toContain('Fido');
  Object.assign(second.cookies, site.cookies);
  expect((await second.get('/data/pets')).main.text).toContain('Fido');
  const stranger = site.visitor();
  expect((await stranger.get('/data/pets')).main.text).toContain('Rex');

  await runSql(replica.url, 'select pg_wal_replay_resume()');
  await expect.poll(async () => (await stranger.get('/data/pets')).main.text, { timeout: 20_000 }).toContain('Fido');
});

it('serves pages from the primary while the replica is down', async () => {
  const site = await serve();
  expect((await site.get('/data/pets')).status).toBe(200);
  await replica.pause();
  expect((await site.get('/data/pets')).status).toBe(200);
});

it('answers 503 while the primary is down, keeps what was typed, and recovers without a restart', async () => {
  const site = await openSite(url);
  const form = await site.get('/data/pets/add');
  await primary.pause();
  const [list, health, save] = [
    await site.get('/data/pets'),
    await site.get('/healthz'),
    await site.submit(form, { name: 'Tom' }),
  ];
  expect([list.status, health.status, save.status]).toEqual([503, 503, 503]);
  expect(list.body + health.body + save.body).not.toContain(primary.password);

  await primary.start();
  expect((await site.submit(save)).status).toBe(303);
  expect((await site.get('/data/pets')).main.text).toContain('Tom');
});
