import { beforeAll, describe, expect, it } from 'vitest';
import { engines, postgres, sqlite } from '../support/engines.js';
import { runSql } from '../support/postgresServer.js';
import { openSite } from '../support/site.js';
import { BookManager, column, library, MANAGERS } from './library.js';

const details = (visit) =>
  Object.fromEntries(visit.main.all('.record div').map((row) => [row.one('dt').text, row.one('dd').text]));
const section = (visit, label) => visit.main.all('.related').find((one) => one.one('h2').text === label);

describe.each(engines)('a record on $name', (engine) => {
  let site;
  beforeAll(async () => {
    site = await openSite(library(engine), { database: { managers: MANAGERS, discover: true } });
  });

  it('shows every field by its type', async () => {
    const visit = await site.get('/data/Book/2');
    expect(visit.main.one('h1').text).toBe('Birch');
    expect(details(visit)).toMatchObject({ Author: 'Ann 1', Year: '1970', Lent: 'No', Blurb: 'empty', Cover: 'NULL' });
    expect(visit.main.link('Ann')).toBe('/data/Author/1');
  });

  it('marks a foreign key whose record is missing', async () => {
    expect(details(await site.get('/data/Book/5')).Author).toBe('99 missing');
  });

  it('links a variant to its own table', async () => {
    expect((await site.get('/data/Note/1')).main.link('Alder')).toBe('/data/Book/1');
    expect((await site.get('/data/Note/2')).main.link('Ann')).toBe('/data/Author/1');
  });

  it('shows many-to-many records as links, from both sides', async () => {
    expect(section(await site.get('/data/Book/1'), 'Tags').texts('.chip')).toEqual(['old', 'tree']);
    const books = section(await site.get('/data/tags/2'), 'Books');
    expect(books.texts('.chip')).toEqual(['Alder', 'Cedar']);
    expect(column(await site.get(books.link('Open as a list')), 'Title')).toEqual(['Alder', 'Cedar']);
  });

  it('lists children, with an Add link that fills in the key and the condition', async () => {
    const notes = section(await site.get('/data/Book/1'), 'Notes');
    expect(column(notes, 'Body')).toEqual(['Torn']);
    expect(notes.link('Add')).toBe('/data/Note/add?aboutId=1&about=book');
  });

  it('pages the children', async () => {
    const ids = [];
    for (let query = ''; query !== undefined; ) {
      const picks = section(await site.get(`/data/numbers/21${query.split('#')[0]}`), 'Picks');
      ids.push(column(picks, 'ID'));
      query = picks.link('Next page');
    }
    expect(ids.map((page) => page.length)).toEqual([10, 10, 5]);
    expect(new Set(ids.flat()).size).toBe(25);
  });

  it('previews raster images only, and offers any BLOB for download', async () => {
    const set = (id, bytes) => site.db.connection.perform('update books set cover = ? where id = ?', [bytes, id]);
    await set(3, Buffer.from('89504e470d0a1a0a0000', 'hex'));
    await set(4, Buffer.from('<svg/>'));
    expect((await site.get('/data/Book/3')).main.one('img').attributes.src).toBe('/data/Book/3/file/cover');
    const drawing = await site.get('/data/Book/4');
    expect(drawing.main.all('img')).toEqual([]);
    expect(drawing.main.link('6 bytes')).toBe('/data/Book/4/file/cover');
  });

  it.each(['/data/Book/77', '/data/Book/abc', '/data/Book/1,2', '/data/Book/~zz', '/data/Nothing/1'])(
    'answers 404 to %s',
    async (url) => {
      const visit = await site.get(url);
      expect([visit.status, visit.main.one('h1').text]).toEqual([404, 'Not found']);
    },
  );

  describe('custom actions', () => {
    const lent = async () =>
      (await site.db.manager('Book').getList({ where: { lent: true } })).map((book) => book.title);

    it('link to web addresses only', async () => {
      expect((await site.get('/data/Book/1')).main.link('Look up')).toBe('/data/Book?q=Alder');
      expect((await site.get('/data/Book/2')).main.link('Look up')).toBeUndefined();
    });

    it('run on a record while they apply to it', async () => {
      const done = await site.follow(await site.submit(await site.get('/data/Book/2')));
      expect([done.url, done.main.one('[role=status]').text]).toEqual(['/data/Book/2', 'Birch is lent.']);
      expect(done.main.texts('button')).not.toContain('Lend');
      expect((await site.post('/data/Book/2/action/lend')).status).toBe(409);
      expect((await site.post('/data/Book/2/action/find')).status).toBe(404);
    });

    it('ask first, change all or nothing, and return to the list as it was', async () => {
      const before = await lent();
      const question = await site.get((await site.get('/data/Book?sort=year')).main.link('Recall all'));
      expect(question.main.text).toContain('Is every book back?');
      await site.db.connection.perform(`update books set blurb = 'lost' where id = 3`);
      const refused = await site.submit(question);
      expect([refused.status, refused.main.one('p').text]).toEqual([422, 'Cedar is lost.']);
      expect(await lent()).toEqual(before);
      await site.db.connection.perform('update books set blurb = null where id = 3');
      expect((await site.submit(question)).headers.location).toBe('/data/Book?sort=year');
      expect(await lent()).toEqual([]);
    });
  });
});

it('shows a value that does not fit its type as it is', async () => {
  const site = await openSite(
    sqlite.create(`create table t (id SERIAL_KEY, day date); insert into t values (1, 'soon')`),
  );
  expect((await site.get('/data/t/1')).main.texts('.misfit')).toEqual(['soon']);
});

it('offers a user only what the manager allows', async () => {
  class Restricted extends BookManager {
    allows = (_user, permission) => permission === 'read';
    getFieldAccess = () => ({ blurb: 'hidden', kind: 'hidden' });
    getVisibleRows = () => ({ lent: true });
  }
  const managers = MANAGERS.map((manager) => (manager === BookManager ? Restricted : manager));
  const site = await openSite(library(sqlite), {
    database: { managers, discover: true },
    authenticate: () => ({ name: 'ann', role: 'editor' }),
  });
  const list = await site.get('/data/Book');
  expect(column(list, 'Title')).toEqual(['Alder', 'Cedar']);
  expect(column(await site.get('/data/Author/1'), 'Title')).toEqual(['Alder']);
  for (const visit of [list, await site.get('/data/Book/1')]) {
    expect(visit.main.text).not.toMatch(/Blurb|bold|Kind|novel|Recall|Export/);
    expect(visit.body).not.toMatch(/\/data\/Book\/(add|\d+\/(edit|copy|delete))/);
  }
  expect((await site.get('/data/Book?blurb__contains=b')).status).toBe(403);
  expect((await site.get('/data/Book?_bread_facet=kind')).status).toBe(400);
  expect((await site.get('/data/Book/2')).status).toBe(404);
  expect((await site.post('/data/Book/-/action/recall')).status).toBe(403);
});

it('does without the related tables that the database’s own account may not read', async () => {
  const url = new URL(await library(postgres));
  const role = `${url.pathname.slice(1)}_reader`;
  await runSql(url.href, `create role ${role} login password 'x'; grant select on books to ${role}`);
  const site = await openSite(Object.assign(url, { username: role, password: 'x' }).href);
  expect(column(await site.get('/data/books?author_id=2'), 'Author')).toEqual(['2']);
  const visit = await site.get('/data/books/1');
  expect(details(visit).Title).toBe('Alder');
  expect(section(visit, 'Tags').text).toContain('lacks the privilege');
  expect((await site.get('/data/authors')).status).toBe(403);
  expect((await site.get('/')).status).toBe(200);
});

it('reads the children of the first 25 tables, and of any other when asked', async () => {
  const children = Array.from(
    { length: 26 },
    (_, at) => `create table c${at + 10} (id SERIAL_KEY, p references p); insert into c${at + 10} values (7, 1);`,
  );
  const site = await openSite(
    sqlite.create(`create table p (id SERIAL_KEY); insert into p values (1); ${children.join('')}`),
  );
  const visit = await site.get('/data/p/1');
  expect(visit.main.all('table')).toHaveLength(25);
  expect((await site.get(`/data/p/1${visit.main.link('Show').split('#')[0]}`)).main.all('table')).toHaveLength(26);
});

it('offers to undo a custom action', async () => {
  const site = await openSite(library(sqlite), { database: { managers: MANAGERS, discover: true }, history: true });
  const done = await site.follow(await site.post('/data/Book/2/action/lend'));
  expect(details(done).Lent).toBe('Yes');
  await site.post(done.main.one('[role=status] form').attributes.action);
  expect(details(await site.get('/data/Book/2')).Lent).toBe('No');
});
