import { beforeAll, describe, expect, test } from 'vitest';
import { engines } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { library, MANAGERS } from '../library.js';
import { apiOf } from './client.js';

const open = (engine) => openSite(library(engine), { database: { managers: MANAGERS, discover: true } });

describe.each(engines)('reading on $name', (engine) => {
  let site;
  let api;
  const titles = async (query) => (await api.get(`/api/Book?${query}`)).json.data.map((book) => book.title);
  beforeAll(async () => {
    site = await open(engine);
    api = await apiOf(site);
  });

  test('a record has its id and its properties', async () => {
    expect((await api.get('/api/Book/3')).json).toEqual({
      ...{ _bread_id: '3', id: 3, title: 'Cedar', authorId: 2, authorName: 'Bo', year: 1990 },
      ...{ kind: 'novel', lent: true, blurb: null, cover: null },
    });
  });

  test('a list takes the parameters of the pages', async () => {
    expect(await titles('year__gte=1970&sort=-year')).toEqual(['Douglas', 'Cedar', 'Birch']);
    expect(await titles('q=ced')).toEqual(['Cedar']);
    expect(await titles('tags=2&era=old')).toEqual(['Alder']);
    expect(await titles('size=2&page=2')).toEqual(['Cedar', 'Douglas']);
    expect((await api.get('/api/Book?columns=year&size=1')).json.data).toEqual([{ _bread_id: '1', year: 1950 }]);
  });

  test.each([
    ['numbers?sort=-sort&size=37&id__gt=10', 220],
    ['numbers?size=100&page=2&columns=id', 130],
    ['evens?size=50', 115],
  ])('next leads through all of %s, once', async (start, count) => {
    const seen: string[] = [];
    for (let url = `/api/${start}`; url; ) {
      const { json } = await api.get(url);
      seen.push(...json.data.map((record) => record._bread_id ?? record.name));
      url = json.next;
    }
    expect([seen.length, new Set(seen).size]).toEqual([count, count]);
  });

  test.each([
    ['Book?yeer=1', 400, /yeer.*year/],
    ['Book?year=soon', 400, /“year”/],
    ['Book?size=1001', 400, /“size”/],
    ['Book?cursor=x', 400, /cursor/],
    ['Book?year=1&with=tgas', 400, /“with”.*tgas.*tags/],
    ['Book?with=notes.subject.notes.subject', 400, /3 deep/],
    ['Book/1?year=1950', 400, /“year”/],
    ['Book/99', 404, /not there/],
    ['Book/abc', 404, /not there/],
    ['Nothing', 404, /Nothing/],
  ])('%s is answered with problem details', async (path, status, detail) => {
    expect((await api.get(`/api/${path}`)).json).toMatchObject({ status, detail: expect.stringMatching(detail) });
  });

  test('with gives related records of every kind', async () => {
    const { data } = (await api.get('/api/Book?with=author,tags,notes&columns=title')).json;
    expect(
      data.map((book) => [book.author?.name ?? null, book.tags.map((tag) => tag.name), book.notes.length]),
    ).toEqual([
      ['Ann', ['old', 'tree'], 1],
      ['Ann', [], 0],
      ['Bo', ['tree'], 0],
      [null, [], 0],
      [null, [], 0],
    ]);
  });

  test('a variant says its model, and nests where that model has the relationship', async () => {
    const { data } = (await api.get('/api/Note?with=subject.tags')).json;
    expect(data.map(({ subject }) => [subject._bread_model, subject.tags?.length])).toEqual([
      ['Book', 2],
      ['Author', undefined],
    ]);
  });

  test('each relationship costs one query, however many records there are', async () => {
    const queries: string[] = [];
    site.db.locator.setQueryLogger((entry) => queries.push(entry.statement));
    await api.get('/api/Book?with=author,tags,notes');
    site.db.locator.logQueries(false);
    expect(queries.filter((sql) => /from "(\w+"\.")?(books|authors|tags|notes)"/.test(sql))).toHaveLength(4);
  });

  test('related records are limited, each counted as often as it is given', async () => {
    const tree = await apiOf(
      await openSite(
        engine.create(`
          create table hives (id integer primary key);
          create table bees (id integer primary key, hive_id integer references hives);
          insert into hives values (1), (2);
          insert into bees with recursive n(i) as (select 1 union all select i + 1 from n where i < 10201)
            select i, case when i <= 200 then 1 else 2 end from n`),
      ),
    );
    expect((await tree.get('/api/hives/1?with=bees.hive')).json.bees[199].hive.id).toBe(1);
    for (const path of ['hives/2?with=bees', 'hives/1?with=bees.hive.bees']) {
      expect((await tree.get(`/api/${path}`)).json).toMatchObject({
        status: 400,
        detail: expect.stringContaining('10,000'),
      });
    }
  });

  test.each(['Book/1', 'Book?size=2', 'Book/1?with=tags'])(
    '%s is not sent again to a client that has it',
    async (path) => {
      const { etag } = (await api.get(`/api/${path}`)).headers;
      expect(await api.get(`/api/${path}`, { 'if-none-match': `"x", W/${etag}` })).toMatchObject({
        status: 304,
        text: '',
      });
      expect((await api.get(`/api/${path}`, { 'if-none-match': '"x"' })).status).toBe(200);
    },
  );
});

describe.each(engines)('writing on $name', (engine) => {
  let site;
  let api;
  const add = async (more = {}) =>
    (await api.post('/api/Book', { title: 'Fir', authorId: 1, ...more })).headers.location;
  beforeAll(async () => {
    site = await open(engine);
    if (engine.name === 'postgres') await site.db.connection.perform('alter table books alter id restart with 100');
    api = await apiOf(site);
  });

  test('a record is added, changed and deleted', async () => {
    const added = await api.post('/api/Book', { title: 'Fir', authorId: 2, lent: false });
    const { location, etag } = added.headers;
    expect(added).toMatchObject({ status: 201, json: { title: 'Fir', authorName: 'Bo', lent: false } });
    expect(await api.get(location)).toMatchObject({ text: added.text, headers: { etag } });
    expect((await api.patch(location, { year: 2001, authorId: null })).json).toEqual({
      ...added.json,
      ...{ year: 2001, authorId: null, authorName: null },
    });
    expect((await api.delete(location)).status).toBe(204);
    for (const method of ['GET', 'PATCH', 'DELETE']) expect((await api.send(method, location, '{}')).status).toBe(404);
  });

  test('one answer has a message for each bad field', async () => {
    const count = await site.db.manager('Book').count();
    const body = { yeer: 1, year: 1.5, kind: 'play', lent: 'yes', blurb: 5, cover: '!', id: 9, authorName: 'X' };
    const { status, errors } = await api.post('/api/Book', body);
    expect([status, errors]).toEqual([
      422,
      {
        yeer: expect.stringMatching(/no property “yeer”.*year/),
        year: 'Enter a whole number.',
        kind: 'Choose one of: novel, poem.',
        lent: 'Choose yes or no.',
        blurb: 'Enter text.',
        cover: 'Give bytes in Base64.',
        id: 'This field cannot be changed.',
        authorName: 'This field cannot be changed.',
        title: 'This field is required.',
      },
    ]);
    expect(Object.keys((await api.patch('/api/Book/1', { title: ' ', year: [] })).errors)).toEqual(['year', 'title']);
    expect(Object.keys((await api.post('/api/Book', { title: 'Fir', authorId: 77 })).errors)).toEqual(['authorId']);
    expect(await site.db.manager('Book').count()).toBe(count);
  });

  test('what was read can be sent back with a change', async () => {
    const url = `${await add({ tags: [1] })}?with=author,tags,notes`;
    const { json } = await api.get(url);
    expect((await api.patch(url, { ...json, year: 7 })).json).toEqual({ ...json, year: 7 });
    const changed = { ...json, _bread_id: '1', id: 1, authorName: 'X', author: { ...json.author, name: 'X' } };
    expect(Object.keys((await api.patch(url, changed)).errors)).toEqual(['_bread_id', 'id', 'authorName', 'author']);
  });

  test('a many-to-many relationship is set by ids, all or nothing', async () => {
    const url = `${await add({ tags: ['1'] })}?with=tags`;
    const tags = ({ json }) => json.tags.map((tag) => tag.name);
    expect(tags(await api.get(url))).toEqual(['old']);
    expect(tags(await api.patch(url, { tags: [2, '2'], authorId: 2 }))).toEqual(['tree']);
    expect((await api.patch(url, { title: 'Yew', tags: [1, 9] })).errors).toEqual({ tags: 'tags has no record “9”.' });
    expect((await api.patch(url, { tags: [] })).json).toMatchObject({ title: 'Fir', authorName: 'Bo', tags: [] });
  });

  test('If-Match refuses to overwrite or delete what has changed', async () => {
    const url = await add();
    const stale = { 'if-match': (await api.get(`${url}?with=author&columns=title`)).headers.etag };
    const { status, headers } = await api.patch(url, { year: 1 }, stale);
    expect(status).toBe(200);
    expect((await api.patch(url, { year: 2 }, stale)).status).toBe(412);
    expect((await api.patch(url, { year: 2 }, { 'if-none-match': '*' })).status).toBe(412);
    expect((await api.delete(url, stale)).status).toBe(412);
    expect((await api.patch(url, {}, { 'if-match': '*' })).json.year).toBe(1);
    expect((await api.delete(url, { 'if-match': `"x", ${headers.etag}` })).status).toBe(204);
  });

  test('of writers that race with one ETag, one wins', async () => {
    const url = await add();
    const guard = { 'if-match': (await api.get(url)).headers.etag };
    const answers = await Promise.all([1, 2, 3, 4, 5, 6].map((year) => api.patch(url, { year }, guard)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412, 412, 412]);
    expect((await api.get(url)).text).toBe(answers.find(({ status }) => status === 200).text);
  });

  test('a change to a related record ends the cached answer, but not the right to write', async () => {
    const url = await add();
    const { etag } = (await api.get(url)).headers;
    await api.patch('/api/Author/1', { name: 'Anne' });
    expect((await api.get(url, { 'if-none-match': etag })).json.authorName).toBe('Anne');
    expect((await api.patch(url, { year: 3 }, { 'if-match': etag })).status).toBe(200);
  });

  test('a delete that other records block is a conflict', async () => {
    expect((await api.delete('/api/Author/2')).json).toMatchObject({
      status: 409,
      detail: expect.stringContaining('Cedar'),
    });
  });

  test.each([
    ['a form', 'title=x', 'application/x-www-form-urlencoded', 415, /application\/json/],
    ['JSON called text', '{}', 'text/plain', 415, /application\/json/],
    ['nothing', '', 'application/json', 400, /one JSON object/],
    ['a list', '[{}]', 'application/json', 400, /one JSON object/],
    ['broken JSON', '{"title":', 'application/json', 400, /not valid JSON/],
    ['a name twice', '{"title":"a","title":"b"}', 'application/json', 400, /“title” twice/],
    ['deep JSON', `{"blurb":${'['.repeat(1e6)}`, 'application/json', 400, /100 deep/],
    ['too many values', `{"blurb":[${'0,'.repeat(5e5)}0]}`, 'application/json', 413, /500,000/],
    ['too many members', `{${'"a":0,'.repeat(5000)}"a":0}`, 'application/json', 413, /5,000/],
    ['an open string', '{"title":"a', 'application/json', 400, /not valid JSON/],
    ['too many bytes', `{"blurb":"${'x'.repeat(11e6)}"}`, 'application/json', 413, /10 MB/],
    ['half a character', '{"title":"\\ud83d"}', 'application/json', 422, /surrogate/],
    ['a prototype', '{"__proto__":{"title":"x"}}', 'application/json', 422, /no property “__proto__”/],
  ])('a body of %s is refused', async (_name, body, type, status, detail) => {
    const { json } = await api.post('/api/Book', body, { 'content-type': type });
    expect(json).toMatchObject({ status, detail: expect.stringMatching(detail) });
  });

  test('JSON is read with a byte-order mark, a charset or as a merge patch', async () => {
    const url = await add();
    for (const [year, type] of ['Application/JSON; charset=utf-8', 'application/merge-patch+json'].entries()) {
      expect((await api.patch(url, `\uFEFF {\r\n"year" : ${year} }\n`, { 'content-type': type })).json.year).toBe(year);
    }
  });

  test('PUT is pointed to PATCH, and a view takes no writes', async () => {
    expect(await api.send('PUT', '/api/Book/1', {})).toMatchObject({
      status: 405,
      headers: { allow: expect.stringContaining('PATCH') },
    });
    expect((await api.post('/api/evens', { name: 'x' })).status).toBe(403);
  });
});
