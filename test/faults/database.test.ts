import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { BreadManager, BreadModel } from 'bread-admin/model';
import { describe, expect, inject, it, onTestFinished, vi } from 'vitest';
import { Users } from '../../app/access/Users.js';
import { Connection } from '../../app/db/Connection.js';
import { Store } from '../../app/store/Store.js';
import { engines, postgres, sqlite } from '../support/engines.js';
import { runSql } from '../support/postgresServer.js';
import { openSite } from '../support/site.js';

const SCHEMA = `create table notes (id SERIAL_KEY, title text, body text);
  insert into notes (title, body) values ('First', 'one')`;
const TYPED = `Typed with care: ${'é<>&" '.repeat(5000)}.`;

const open = (target, { database = {}, ...options }: any = {}) =>
  openSite(target, { logger: false, database: { lockTimeout: 400, ...database }, ...options });

/** Another program's connection. */
function outsider(target) {
  const connection = new Connection(target);
  onTestFinished(() => connection.close());
  return connection;
}

/** Runs `statements` in another program's transaction, which stays open until the function that this gives is called. */
function hold(target, statements): Promise<() => Promise<void>> {
  const connection = outsider(target);
  return new Promise((held, failed) => {
    const ended = connection.transaction(async () => {
      await connection.performScript(statements);
      await new Promise<void>((release) => held(() => Promise.resolve(release()).then(() => ended)));
    });
    ended.catch(failed);
  });
}

function expectKept(visit, reason) {
  expect(visit.status).toBe(503);
  expect(visit.headers['retry-after']).toBeDefined();
  expect(visit.main.text).toMatch(reason);
  expect(visit.main.one('form[method=post]').values().get('body')).toBe(TYPED);
}

const bodies = (site) => site.db.connection.fetchColumn('select body from notes order by id');

describe.each(engines)('faults of $name', (engine) => {
  const LOCK = engine === sqlite ? 'update notes set title = title' : 'lock table notes in exclusive mode';

  it.each(['add', '1/edit'])(
    "under another program's write lock, pages answer while %s waits, then is kept",
    async (page) => {
      const site = await open(engine.create(SCHEMA), { history: true, database: { lockTimeout: 1000 } });
      const form = await site.get(`/data/notes/${page}`);
      await Promise.all([site.get('/data/notes'), site.get('/data/notes/1')]);
      const release = await hold(site.target, LOCK);
      let waiting = true;
      const saving = site.submit(form, { body: TYPED }).finally(() => {
        waiting = false;
      });
      for (const url of ['/data/notes', '/data/notes/1', '/healthz']) expect((await site.get(url)).status).toBe(200);
      expect(waiting).toBe(true);
      const refused = await saving;
      expectKept(refused, /locked/);
      await release();
      expect((await site.submit(refused)).status).toBe(303);
      expect(await bodies(site)).toEqual(page === 'add' ? ['one', TYPED] : [TYPED]);
    },
  );

  it('when space runs out, a write is kept and leaves no history, and succeeds once there is room', async () => {
    const site = await open(engine.create(SCHEMA), { history: true });
    const [fill, free] =
      engine === sqlite
        ? ['pragma max_page_count = 1', 'pragma max_page_count = 100000']
        : [
            `create function no_room() returns trigger language plpgsql set temp_file_limit = 0 set work_mem = 64
               as 'begin perform count(*) from generate_series(1, 100000); return null; end';
             create trigger no_room after insert on _bread_writes execute function no_room()`,
            'drop function no_room cascade',
          ];
    await site.db.connection.performScript(fill);
    const refused = await site.submit(await site.get('/data/notes/1/edit'), { body: TYPED });
    expectKept(refused, /is full|file size exceeds/);
    expect(await bodies(site)).toEqual(['one']);
    expect(await site.db.connection.fetchAll('select * from _bread_changes')).toEqual([]);
    await site.db.connection.performScript(free);
    expect((await site.submit(refused)).status).toBe(303);
    expect(await bodies(site)).toEqual([TYPED]);
  });

  it('a database that turns out to be read-only can be browsed, and a write is kept', async () => {
    const target = await engine.create(SCHEMA);
    if (engine === postgres) {
      await runSql(
        target,
        `alter database ${new URL(target).pathname.slice(1)} set default_transaction_read_only = on`,
      );
    } else if (process.getuid?.() !== 0) chmodSync(target, 0o444);
    // Permissions do not bind root, but SQLite also refuses to write a file with an unknown write version.
    else writeFileSync(target, readFileSync(target).fill(3, 18, 19));
    const site = await open(target);
    expect((await site.get('/data/notes')).main.text).toContain('First');
    expectKept(await site.submit(await site.get('/data/notes/1/edit'), { body: TYPED }), /read-only/);
  });

  it('while the database cannot be reached, /healthz says so and a form is kept, and both recover', async () => {
    const site = await open(engine.create(SCHEMA));
    const ann = { name: 'ann', password: 'a long password' };
    await new Users(Store.of(site.db.connection)).add(ann.name, 'editor', ann.password);
    await site.post('/login', ann);
    const form = await site.get('/data/notes/1/edit');
    let restore;
    if (engine === sqlite) {
      const other = outsider(site.target);
      await other.performScript("pragma locking_mode = exclusive; update notes set title = 'First'");
      restore = () => other.close();
    } else {
      const name = new URL(site.target).pathname.slice(1);
      const allow = (yes) => runSql(inject('postgresUrl'), `alter database ${name} allow_connections ${yes}`);
      await allow(false);
      await runSql(
        inject('postgresUrl'),
        `select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = '${name}'`,
      );
      restore = () => allow(true);
    }
    const health = await site.visitor().get('/healthz');
    expect([health.status, health.body]).toEqual([503, '{"status":"unavailable"}']);
    const page = await site.get('/data/notes');
    expect(page.status).toBe(503);
    expect((await site.get(page.page.one('link[rel=stylesheet]').attributes.href)).status).toBe(200);
    const refused = await site.submit(form, { body: TYPED });
    expectKept(refused, /not available/);

    await restore();
    expect((await site.visitor().get('/healthz')).body).toBe('{"status":"ok"}');
    expect((await site.submit(refused)).status).toBe(303);
    expect(await bodies(site)).toEqual([TYPED]);
  });

  it('where there are no tables of ours, a double-clicked Add makes one row, and Add with other values another', async () => {
    const site = await open(engine.create(SCHEMA));
    const form = await site.get('/data/notes/add');
    const clicks = await Promise.all([1, 2].map(() => site.submit(form, { body: 'two' })));
    expect(clicks.map(({ status }) => status)).toEqual([303, 303]);
    await site.submit(form, { body: 'two' });
    await site.submit(form, { body: 'three' });
    await site.submit(await site.get('/data/notes/add'), { body: 'three' });
    expect(await bodies(site)).toEqual(['one', 'two', 'three', 'three']);
  });

  it('discovered tables follow the schema', async () => {
    const site = await open(engine.create(SCHEMA));
    const change = (sql) => outsider(site.target).performScript(sql);
    const form = await site.get('/data/notes/1/edit');
    await change('alter table notes rename column title to heading');
    expect((await site.get('/data/notes')).main.text).toContain('Heading');
    expect((await site.submit(form, { body: 'two' })).status).toBeLessThan(500);
    await change('create table tags (id integer primary key, name text)');
    await vi.waitFor(async () => expect((await site.get('/data/tags')).status).toBe(200), { timeout: 5000 });
    await change('drop table notes');
    expect((await site.get('/data/notes')).status).toBe(404);
  });

  it('what was typed into a column that has since gone is not dropped in silence', async () => {
    const site = await open(engine.create(SCHEMA));
    const form = await site.get('/data/notes/1/edit');
    await outsider(site.target).performScript('alter table notes rename column body to content');
    await site.get('/data/notes');
    const refused = await site.submit(form, { body: 'Typed with care' });
    expect(refused.status).toBeGreaterThanOrEqual(400);
    expect(refused.body).toContain('Typed with care');
  });

  it('a declared manager that no longer fits says so, spares the others, and works again once it fits', async () => {
    const declare = (fetchClass, column) =>
      class extends BreadManager<any> {
        fetchClass = fetchClass;
        tableName = fetchClass.name.toLowerCase();
        properties: any = { id: { type: 'int', primary: true }, [column]: { type: 'text' } };
      };
    const managers = [
      declare(class Notes extends BreadModel {}, 'body'),
      declare(class Tags extends BreadModel {}, 'name'),
    ];
    const site = await open(engine.create(`${SCHEMA}; create table tags (id SERIAL_KEY, name text)`), {
      database: { managers },
    });
    await outsider(site.target).performScript('alter table notes drop column body');
    const broken = await site.get('/data/Notes');
    expect(broken.status).toBeGreaterThanOrEqual(500);
    expect(broken.main.text).toMatch(/properties\.body.*no column/);
    for (const url of ['/', '/data/Tags']) expect((await site.get(url)).status).toBe(200);
    await outsider(site.target).performScript('alter table notes add column body text');
    await vi.waitFor(async () => expect((await site.get('/data/Notes')).status).toBe(200), { timeout: 5000 });
  });
});
