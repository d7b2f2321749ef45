import { once } from 'node:events';
import { get } from 'node:http';
import { describe, expect, test, vi } from 'vitest';
import { BreadManager } from '../../app/model/BreadManager.js';
import { BreadModel } from '../../app/model/BreadModel.js';
import { engines, sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { read } from './files.js';

const SCHEMA = `
  create table pets (id SERIAL_KEY, name text not null unique, born date);
  insert into pets (name, born) values ('Rex', '2020-01-02'), ('=Tom', null), ('Ada', '2021-03-04');`;
const IMPORT = '/data/pets/-/import';
const COMMIT = { _bread_commit: '1' };

async function upload(site, text, changes = {}) {
  return site.submit(await site.get(IMPORT), { _bread_file: new File([text], 'pets.csv'), ...changes });
}

const added = (site) => site.db.connection.fetchArrays('select name, born from pets where id > 3 order by id');

describe.each(engines)('$name', (engine) => {
  test('an export has the list’s filters, order and columns, on all its pages', async () => {
    const site = await openSite(engine.create(SCHEMA));
    const visit = await site.get('/data/pets/-/export?id__lte=2&sort=-id&columns=name,born&size=1');
    expect(visit.headers).toMatchObject({
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': 'attachment; filename="pets.csv"',
    });
    expect(visit.body).toBe("\ufeffname,born\r\n'=Tom,\r\nRex,2020-01-02\r\n");
    const ticked = await site.get('/data/pets/-/export?_bread_key=1&_bread_key=3&_bread_format=xlsx');
    expect((await read(ticked.response.rawPayload)).texts).toEqual([
      ['1', 'Rex', '2020-01-02'],
      ['3', 'Ada', '2021-03-04'],
    ]);
    expect((await site.get('/data/pets/-/export?nme=x')).status).toBe(400);
    expect((await site.get('/data/pets/-/export?_bread_format=pdf')).status).toBe(400);
  });

  test('a file is previewed, asked about, mapped, imported by another process, and undone', async () => {
    const site = await openSite(engine.create(SCHEMA), { history: true });
    const first = await upload(site, 'Pet;Born\n<b>Bo</b>;03/04/2024\n');
    expect(first.main.text).toContain('The column “Pet” matches no property');
    expect(first.main.text).toContain('Which date is “03/04/2024” on line 2?');
    expect(first.main.all('[name=_bread_commit]')).toEqual([]);

    const preview = await site.submit(first, { 'map:Pet': '=name', 'answer:date-order:Born': 'dmy' });
    expect(preview.main.texts('.import-samples td')).toEqual(['2', 'Add', '<b>Bo</b>', 'Apr 3, 2024']);
    expect(await added(site)).toEqual([]);

    const other = await openSite(site.target, { history: true });
    const list = await other.follow(await other.submit(preview, COMMIT));
    expect(list.main.one('[role=status]').text).toContain('1 added, 0 updated, 0 unchanged.');
    expect(await added(site)).toEqual([['<b>Bo</b>', '2024-04-03']]);

    await other.post(list.main.one('[role=status] form').attributes.action);
    expect(await added(site)).toEqual([]);
  });

  test('rows that have become errors since the preview stop the import, which can be previewed again', async () => {
    const site = await openSite(engine.create(SCHEMA));
    const preview = await upload(site, 'name\nBo\nCy\n');
    await site.db.manager('pets').add({ name: 'Cy' });
    const failed = await site.follow(await site.submit(preview, COMMIT));
    expect(failed.main.texts('td')).toEqual(['3', 'name', 'Cy', 'Another record has this value already.']);
    expect(await added(site)).toEqual([['Cy', null]]);
    const again = await site.submit(failed);
    expect(again.status).toBe(422);
    await site.submit(await site.submit(again, { match: '=name' }), COMMIT);
    expect(await added(site)).toEqual([
      ['Cy', null],
      ['Bo', null],
    ]);
  });

  test('downloads that are abandoned leave the database free', async () => {
    const site = await openSite(engine.create('create table notes (id SERIAL_KEY, body text)'));
    await site.db.manager('notes').addMany(Array.from({ length: 20_000 }, () => ({ body: 'x'.repeat(1000) })));
    const address = await site.fastify.listen({ port: 0, host: '127.0.0.1' });
    for (let count = 0; count < 3; count++) {
      const request = get(`${address}/data/notes/-/export`).on('error', () => {});
      expect((await once(request, 'response'))[0].statusCode).toBe(200);
      request.destroy();
    }
    // Either engine keeps this waiting for as long as a cursor is open on the table.
    await site.db.connection.perform('drop table notes');
  });
});

test('choices that were not previewed are not imported, and a second click imports nothing more', async () => {
  const site = await openSite(sqlite.create('create table pets (id SERIAL_KEY, name text, born date)'));
  const preview = await upload(site, 'name,born\nBo,2024-01-02\n');
  const changed = await site.submit(preview, { ...COMMIT, 'map:born': '-' });
  expect(changed.main.text).toContain('here is the new preview');
  expect(await site.db.manager('pets').count()).toBe(0);
  await Promise.all([site.submit(changed, COMMIT), site.submit(changed, COMMIT)]);
  await site.submit(changed, COMMIT);
  expect(await site.db.connection.fetchArrays('select name, born from pets')).toEqual([['Bo', null]]);
});

/** An import of one row that is past its request, and waits for `gate.open()`. */
async function startSlowImport() {
  const gate = { closed: false, open: () => {} };
  class pets extends BreadModel {}
  class Pets extends BreadManager<any> {
    fetchClass = pets;
    tableName = 'pets';
    properties: any = { id: { type: 'int', primary: true }, name: { type: 'text', insert: true } };
    override async afterInsert() {
      if (gate.closed) await new Promise<void>((open) => Object.assign(gate, { open }));
    }
  }
  const site = await openSite(sqlite.create(SCHEMA), { database: { managers: [Pets] } });
  const preview = await upload(site, 'name\nBo\n');
  gate.closed = true;
  const running = await site.follow(await site.submit(preview, COMMIT));
  return { site, gate, running };
}

test('a server that closes lets an import under way finish', async () => {
  const { site, gate } = await startSlowImport();
  setTimeout(gate.open, 100);
  await site.fastify.close();
  expect(await added(site)).toEqual([['Bo', null]]);
});

test('a slow import shows its progress, and goes on after its request has ended', async () => {
  const { site, gate, running } = await startSlowImport();
  expect([running.headers.refresh, running.main.all('progress').length]).toEqual(['1', 1]);
  expect(await added(site)).toEqual([]);
  gate.open();
  await vi.waitFor(async () => expect((await site.get(running.url)).headers.location).toBe('/data/pets'), 5000);
  expect(await added(site)).toEqual([['Bo', null]]);
});

test('a file that is missing, too large, unreadable or gone is explained, and the choices are kept', async () => {
  const site = await openSite(sqlite.create(SCHEMA), { maxUpload: 100 });
  const outcome = (visit) => [visit.status, visit.main.one('[role=alert]').text];
  expect(outcome(await site.post(IMPORT))).toEqual([422, 'Choose a file.']);
  expect(outcome(await upload(site, 'x'.repeat(200)))).toEqual([413, expect.stringContaining('limit of 100 bytes')]);
  expect(outcome(await upload(site, '%PDF-1.7'))).toEqual([422, expect.stringContaining('not a text file')]);
  const gone = await site.post(IMPORT, { _bread_upload: '../about', 'map:Pet': '=name' });
  expect(outcome(gone)).toEqual([422, expect.stringContaining('no longer there')]);
  const preview = await site.submit(gone, { _bread_file: new File(['Pet\nBo'], 'a.csv') });
  expect(preview.main.texts('.import-samples td')).toContain('Bo');
});

test('a view and a read-only database take no import', async () => {
  const target = await sqlite.create(`${SCHEMA} create view names as select name from pets`);
  expect((await (await openSite(target)).get('/data/names/-/import')).status).toBe(403);
  expect((await (await openSite(target, { database: { readOnly: true } })).get(IMPORT)).status).toBe(403);
});
