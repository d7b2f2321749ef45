import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import view from '@fastify/view';
import { Eta } from 'eta';
import Fastify from 'fastify';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { breadAdmin } from '../../app/web/breadAdmin.js';
import { sqlite } from '../support/engines.js';
import { openSite, Visitor } from '../support/site.js';

const LONG = 'k'.repeat(600);
const SCHEMA = `
  create table pets (id SERIAL_KEY, name text);
  create table "odd [name]/x" (code text primary key, "a,b" text, "-c" text);
  insert into pets values (1, 'Rex');
  insert into "odd [name]/x" values ('${LONG}', 'long', '2'), ('..', 'dots', '1');`;

const root = mkdtempSync(join(tmpdir(), 'bread-project-'));
afterAll(() => rmSync(root, { recursive: true }));

function project(files) {
  const directory = mkdtempSync(join(root, 'p'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return directory;
}

const openProject = (files, options = {}) =>
  openSite(sqlite.create(SCHEMA), { directory: project(files), logger: false, ...options });

describe('a site', () => {
  let site;
  beforeAll(async () => {
    site = await openProject(
      {
        'routes.json': [
          { method: 'POST', path: '/echo', action: 'echo' },
          { path: '/broken', action: 'broken' },
          { method: 'POST', path: '/say', action: 'say' },
        ],
        'actions/echo.js': `export default (c) => c.json({ form: [...c.form], json: c.body.json,
          files: [...c.body.files].map(([name, file]) => [name, String(file.content), file.tooLarge]) });`,
        'actions/broken.js': `export default () => { throw new Error('a secret'); };`,
        'actions/say.js': `export default (c) => c.redirect('/', c.form.get('text'), { undo: '7' });`,
      },
      { maxUpload: 10 },
    );
  });

  it('reaches tables, columns and keys of any name and length', async () => {
    const list = await site.get((await site.get('/')).main.all('.tiles a')[0].attributes.href);
    const records = await Promise.all(list.main.all('a.open').map((link) => site.get(link.attributes.href)));
    expect(records.map((record) => record.main.texts('dd')[1])).toEqual(['dots', 'long']);
    for (const heading of list.main.all('thead a')) {
      const sorted = await site.get(heading.attributes.href);
      expect(sorted.main.texts('th[aria-sort=ascending]')).toEqual([heading.text]);
    }
  });

  it('allows no inline script or style, and needs none', async () => {
    for (const url of ['/', '/data/pets', '/data/pets/1', '/nothing']) {
      const { headers, body } = await site.get(url);
      expect(headers['content-security-policy']).toMatch(/^default-src 'self';/);
      expect(body).not.toMatch(/<style|<script(?![^>]* src=)| style=| on\w+=/);
    }
  });

  it('serves a list’s scripts and styles gzipped, to be kept, in under 30 kB', async () => {
    const { page } = await site.get('/data/pets');
    let size = 0;
    for (const { attributes } of [...page.all('script'), ...page.all('link[rel=stylesheet]')]) {
      const url = attributes.src ?? attributes.href;
      const { headers, response } = await site.get(url, { 'accept-encoding': 'gzip, br' });
      expect(headers['cache-control']).toContain('immutable');
      expect(gunzipSync(response.rawPayload).toString()).toBe((await site.get(url)).body);
      size += response.rawPayload.length;
    }
    expect(size).toBeGreaterThan(1000);
    expect(size).toBeLessThan(30_000);
    expect((await site.get('/assets/old/app.css')).headers['cache-control']).not.toContain('immutable');
    expect((await site.get('/assets/old/..%2Flayout.eta')).status).toBe(404);
  });

  it('shows a message once, as text, with its Undo button', async () => {
    const visit = await site.follow(await site.post('/say', { text: `<i>${'語'.repeat(5000)}` }));
    expect(visit.main.one('[role=status]').text).toMatch(/^<i>語+…/);
    expect(visit.main.one('[role=status] form').attributes.action).toBe('/history/7/undo');
    expect((await site.get('/')).main.all('[role=status]')).toEqual([]);
  });

  it('keeps a message’s cookie small enough for a browser', async () => {
    const { headers } = await site.visitor().post('/say', { text: '語'.repeat(5000) });
    expect(String(headers['set-cookie']).length).toBeLessThan(4096);
  });

  it('keeps an unexpected error to itself', async () => {
    const visit = await site.get('/broken');
    expect([visit.status, visit.main.one('h1').text]).toEqual([500, 'Something went wrong']);
    expect(visit.body).not.toMatch(/secret|broken\.js/);
  });

  it('answers errors under /api as problem details', async () => {
    const { headers, body } = await site.get('/api/pets/1/nothing');
    expect(headers['content-type']).toContain('application/problem+json');
    expect(JSON.parse(body)).toMatchObject({ status: 404, title: 'Not Found' });
  });

  it('reads forms, files and JSON, and marks a file that is too large', async () => {
    const form = new FormData();
    form.append('a "b"', 'é');
    form.append('small', new File(['0123456789'], 'a.txt'));
    form.append('large', new File(['0123456789!'], 'b.txt'));
    expect(JSON.parse((await site.post('/echo', form)).body)).toEqual({
      form: [['a "b"', 'é']],
      json: null,
      files: [
        ['small', '0123456789', false],
        ['large', '', true],
      ],
    });
    const payload = '{"id":9007199254740993}';
    const sent = await site.request('/echo', {
      method: 'POST',
      payload,
      headers: { 'content-type': 'application/json' },
    });
    expect(JSON.parse(sent.body).json).toBe(payload);
  });

  it.each([
    [413, 'application/x-www-form-urlencoded', 'a=1&'.repeat(20_001)],
    [413, 'application/json', ' '.repeat(10_000_001)],
    [
      413,
      'multipart/form-data; boundary=x',
      `${'--x\r\ncontent-disposition: form-data; name="a"\r\n\r\n1\r\n'.repeat(20_001)}--x--`,
    ],
    [
      400,
      'multipart/form-data; boundary=x',
      '--x\r\ncontent-disposition: form-data; name="a"; filename="a"\r\n\r\ncut off',
    ],
    [400, 'multipart/form-data', 'no boundary'],
    [415, 'text/plain', 'hello'],
  ])('answers %i to a bad body of %s', async (status, type, payload) => {
    expect((await site.request('/echo', { method: 'POST', payload, headers: { 'content-type': type } })).status).toBe(
      status,
    );
  });

  it('reports that it is healthy', async () => {
    expect(JSON.parse((await site.get('/healthz')).body)).toEqual({ status: 'ok' });
  });
});

describe('a project', () => {
  it('overrides a template for all models or for one, and can extend the one it shadows', async () => {
    const extend = (block) =>
      `<% layout('pages/read') %><% block('${block}', () => { %><p class="own">${block} <%= it.title %></p><% }) %>`;
    const site = await openProject({
      'templates/pages/read.eta': extend('before'),
      'templates/pets/pages/read.eta': `<p class="own">pet</p><%~ include('pages/read') %>`,
      'templates/pets/pages/browse.eta': 'Only pets',
      'templates/assets/custom.css': 'a { color: red }',
    });
    const pet = await site.get('/data/pets/1');
    expect(pet.main.texts('.own')).toEqual(['pet', 'before Rex']);
    expect(pet.main.texts('dd')).toContain('Rex');
    expect((await site.get('/data/pets')).main.text).toBe('Only pets');
    expect((await site.get('/data/odd%20%5Bname%5D%2Fx')).main.all('tbody tr')).toHaveLength(2);
    expect((await site.get(pet.page.all('link[rel=stylesheet]').at(-1).attributes.href)).body).toBe('a { color: red }');
  });

  it('fills blocks from two levels of overrides', async () => {
    const extend = (block) =>
      `<% layout('pages/read') %><% block('${block}', () => { %><p class="own">${block}</p><% }) %>`;
    const site = await openProject({
      'templates/pages/read.eta': extend('before'),
      'templates/pets/pages/read.eta': extend('after'),
    });
    expect((await site.get('/data/pets/1')).main.texts('.own')).toEqual(['before', 'after']);
  });

  it('adds routes with its own TypeScript actions, and replaces built-in ones', async () => {
    const site = await openProject({
      'routes.json': [
        { method: 'GET', path: '/', action: 'browse', params: { model: 'pets' } },
        { method: 'GET', path: '/data/:model/:id/card', action: 'card', params: { greeting: 'Hello' } },
      ],
      'actions/card.ts': `export default async (context: any): Promise<string> =>
        context.render('pages/card', { title: 'Card', pet: await context.record(), ...context.route.params });`,
      'templates/pages/card.eta': '<%= it.greeting %>, <%= it.pet.name %>',
    });
    expect((await site.get('/')).main.text).toContain('Rex');
    expect((await site.get('/data/pets/1/card')).main.text).toBe('Hello, Rex');
  });

  it('hears of every mistake in its routes at start-up', async () => {
    const opening = openProject({
      'routes.json': [
        { path: 'a', action: 'browze' },
        { method: 'GOT', path: '/b', action: 'read', parms: {} },
      ],
    });
    await expect(opening).rejects.toThrow(
      /start with a slash.*Did you mean "browse".*Did you mean "params".*Did you mean "GET"/s,
    );
  });

  it('translates by the locale, with the option over its catalogue', async () => {
    const site = await openProject(
      {
        'messages/de.json': { Add: 'Neu', Search: 'Suche', Columns: 'Spalten' },
        'messages/de-CH.json': { Add: 'Erfassen' },
      },
      { database: { locale: 'de-CH' }, messages: { Columns: 'Felder' } },
    );
    const { page } = await site.get('/data/pets');
    expect(page.one('html').attributes.lang).toBe('de-CH');
    expect(page.link('Erfassen')).toBe('/data/pets/add');
    expect(page.one('[name=q]').attributes.placeholder).toBe('Suche');
    expect(page.texts('summary')).toContain('Felder');
  });

  it('still gets an answer when its own layout is broken', async () => {
    const site = await openProject({ 'templates/layout.eta': '<%= it.nothing.there %>' });
    expect(await site.get('/')).toMatchObject({ status: 500, body: 'The details are in the server’s log.' });
  });
});

it('works as a plugin under a prefix, and leaves the host’s routes, views, parsers and errors alone', async () => {
  const { db } = await openSite(sqlite.create(SCHEMA));
  const host = Fastify();
  await host.register(view, { engine: { eta: new Eta() }, root: project({ 'layout.eta': 'host page' }) });
  host.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_request, text, done) =>
    done(null, { text }),
  );
  host.setErrorHandler((_error, _request, reply) => reply.code(500).send('host error'));
  host.get('/', (_request, reply) => reply.view('layout'));
  host.post('/form', (request) => request.body);
  await host.register(breadAdmin, { database: db, prefix: '/admin' });
  const visitor = new Visitor(host);

  for (const url of [
    '/admin',
    '/admin/',
    '/admin/data/pets',
    '/admin/data/pets/1',
    `/admin/data/odd%20%5Bname%5D%2Fx/${LONG}`,
  ]) {
    const visit = await visitor.get(url);
    expect(visit.status).toBe(200);
    const addresses = [...visit.body.matchAll(/ (?:href|src|action|formaction)="(\/[^"]*)"/g)].map((match) => match[1]);
    expect(addresses.filter((address) => !address.startsWith('/admin/'))).toEqual([]);
  }
  const saved = await visitor.submit(await visitor.get('/admin/data/pets/1/edit'), { name: 'Fido' });
  expect((await visitor.follow(saved)).main.text).toContain('Fido');
  expect((await visitor.get('/admin/nothing')).main.one('h1').text).toBe('Not found');

  const own = await visitor.get('/');
  expect([own.body, own.headers['content-security-policy']]).toEqual(['host page', undefined]);
  expect((await visitor.post('/form', { a: '1' })).body).toBe('{"text":"a=1"}');
  expect(JSON.parse((await visitor.get('/nothing')).body).statusCode).toBe(404);
  await host.close();
});
