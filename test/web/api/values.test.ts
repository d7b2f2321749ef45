import { Validator } from '@seriousme/openapi-schema-validator';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { engines, postgres, sqlite } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { apiOf } from './client.js';

const CODES = ['a/b', 'a?b#c', 'a,b', '50%', '..', 'add', '-', '', ' x ', 'ñ語', '007', '7', 'z'.repeat(400)];
const ODD = '/api/stock~20~7Bold~7D~2F2';

const SCHEMA = `
  create table samples (
    id SERIAL_KEY, label text, whole bigint, price decimal(12, 2), weight double precision, doc json, scan BYTES,
    day date, seen timestamp, state text not null default 'new', twice bigint generated always as (length(state) * 2) stored
  );
  create table codes (code text primary key, label text);
  insert into codes values ${CODES.map((code, at) => `('${code}', '${at}')`).join(', ')};
  create table seats (hall text, number bigint, label text, primary key (hall, number));
  insert into seats values ('a,1', 2, 'x'), ('a', 9007199254740993, 'y'), ('a', 9007199254740992, 'z');
  create table "stock {old}/2" (id SERIAL_KEY, label text, "a.b" text, "x ""y""" text, "with" text, "constructor" text);
  create table "bread.problem" (id SERIAL_KEY, "stock, old" integer references "stock {old}/2", label text);
  create table "__proto__" (id SERIAL_KEY, label text);
`;

describe.each(engines)('$name', (engine) => {
  let site;
  let api;
  const dump = () => site.db.connection.fetchAll('select *, cast(doc as text) as written from samples order by id');
  beforeAll(async () => {
    site = await openSite(engine.create(SCHEMA), { database: { locale: 'de-DE' } });
    api = await apiOf(site);
  });

  test('every 64-bit integer arrives whole, as a number or a string, and survives an ordinary JSON parser', async () => {
    const integers = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n));
    const property = fc.asyncProperty(integers, fc.constantFrom('', '"'), async (whole, quote) => {
      const { json } = await api.post('/api/samples', `{"whole":${quote}${whole}${quote}}`);
      expect(json.whole).toBe(Number.isSafeInteger(Number(whole)) ? Number(whole) : String(whole));
      expect((await api.get(`/api/samples?whole=${whole}&id=${json.id}`)).json.data).toHaveLength(1);
    });
    await fc.assert(property, { seed: 8, numRuns: 25 });
  });

  test.each([
    ['price', '1234567890.1', '"1234567890.10"'],
    ['price', '"-0.07"', '"-0.07"'],
    ['price', '1.5e2', '"150.00"'],
    ['whole', '12.0', '12'],
    ['weight', '0.30000000000000004', '0.30000000000000004'],
    ['weight', '1.234', '1.234'],
    ['weight', '1e300', '1e+300'],
    ['doc', '{"n": 12345678901234567891,\n "x": [1.10]}', '{"n": 12345678901234567891,\n "x": [1.10]}'],
    ['doc', '"{}"', '"{}"'],
    ['doc', 'false', 'false'],
    ['doc', `${'['.repeat(100)}${']'.repeat(100)}`, `${'['.repeat(100)}${']'.repeat(100)}`],
    ['scan', '"AP8NCg=="', '"AP8NCg=="'],
    ['scan', '""', '""'],
    ['label', '" 007\\r\\n😀"', '" 007\\r\\n😀"'],
    ['day', '"2024-02-29"', '"2024-02-29"'],
    ['seen', '"2024-02-29 10:00:00.123456"', '"2024-02-29 10:00:00.123456"'],
  ])('%s takes %s exactly, and sending it back changes nothing', async (name, sent, given) => {
    const { text, headers } = await api.post('/api/samples', `{"${name}":${sent}}`);
    expect(text).toContain(`"${name}":${given},`);
    expect(api.faults(JSON.parse(`{"${name}":${sent}}`), 'components', 'schemas', 'samples.insert')).toEqual([]);
    const before = await dump();
    expect((await api.patch(headers.location, text)).text).toBe(text);
    expect(await dump()).toEqual(before);
  });

  test.each([
    ['whole', '9223372036854775808', /too large/],
    ['whole', '1.00000000000000000001', /whole number/],
    ['whole', '"1,234"', /whole number/],
    ['whole', 'true', /whole number/],
    ['weight', '1e999', /too large/],
    ['price', '"1,50"', /decimal/],
    ['day', '"2023-02-29"', /date/],
    ['scan', '[0, 255]', /Base64/],
    ['state', 'null', /required/],
    ['twice', '4', /cannot be changed/],
  ])('%s refuses %s', async (name, sent, detail) => {
    expect((await api.post('/api/samples', `{"${name}":${sent}}`)).errors).toEqual({
      [name]: expect.stringMatching(detail),
    });
  });

  test('a document that comes back with other spacing is kept, and one with other digits is written', async () => {
    const doc = '{ "a b": [1.0,  "\\" x"] }';
    const { location } = (await api.post('/api/samples', `{"doc":${doc}}`)).headers;
    expect((await api.patch(location, '{"doc":{"a b":[1.0,"\\" x"]}}')).text).toContain(doc);
    for (const other of ['{"a b":[1.0,"\\"x"]}', '{"a b":[1.00,"\\"x"]}']) {
      expect((await api.patch(location, `{"doc":${other}}`)).text).toContain(other);
    }
    expect((await api.patch(`${location}?columns=id`, { doc: ['\n'.repeat(4.5e6)] })).status).toBe(200);
    await api.delete(location);
  });

  test('a field that is left out gets its default', async () => {
    expect((await api.post('/api/samples', { id: null })).json).toMatchObject({ state: 'new', twice: 6, label: null });
  });

  test('a filter has a decimal point where the pages have a comma', async () => {
    await api.post('/api/samples', { weight: 2.125, label: 'light' });
    await api.post('/api/samples', { weight: 2125, label: 'heavy' });
    expect((await api.get('/api/samples?weight=2.125')).json.data).toMatchObject([{ label: 'light' }]);
  });

  test.each([
    ['codes', CODES.length],
    ['seats', 3],
  ])('each id of %s reaches its own row', async (table, count) => {
    const { data } = (await api.get(`/api/${table}`)).json;
    expect(data).toHaveLength(count);
    for (const record of data) {
      const url = `/api/${table}/${record._bread_id}`;
      expect((await api.patch(url, { ...record, label: `${record.label}!` })).json).toEqual({
        ...record,
        label: `${record.label}!`,
      });
      expect((await api.delete(url)).status).toBe(204);
      const { _bread_id, ...values } = record;
      expect((await api.post(`/api/${table}`, values)).headers.location).toBe(url);
    }
  });

  test('odd names of tables, columns and relationships can be used', async () => {
    const values = { 'a.b': '1', 'x "y"': '2', with: '3' };
    const { json } = await api.post(ODD, values);
    expect((await api.get(`${ODD}?with__eq=3&a.b=1&sort=a.b`)).json.data).toMatchObject([values]);
    const { name } = site.db.findMapping('bread.problem').field('stock, old').relation;
    const escaped = name.replace(',', '~2C');
    const child = await api.post(`/api/bread~2Eproblem?with=${encodeURIComponent(escaped)}`, { 'stock, old': json.id });
    expect(child.json[name]).toMatchObject(values);
    expect((await api.post('/api/__proto__', { label: 'x' })).status).toBe(201);
  });

  test('the description of these tables is valid OpenAPI 3.1', async () => {
    const validator = new Validator();
    expect(await validator.validate(structuredClone(api.document))).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
  });
});

test('on SQLite, values that do not fit are given as they are stored, named, and kept', async () => {
  const site = await openSite(
    sqlite.create(`
      create table loose (label text, count integer, day date, doc json, note text, ratio real, anything, flag boolean, at datetime);
      insert into loose values ('a', 'many', 'someday', '{oops', x'00ff', 9e999, 9007199254740993, 'Y', 1700000000),
        ('b', 1, null, 'null', '', 1, 7.0, 0, '2024-01-01T00:00:00+01:00'), ('b', 1, null, 'null', '', 1, '7', 0, null)`),
  );
  const api = await apiOf(site);
  const dump = () => site.db.connection.fetchAll('select *, typeof(anything) as kind from loose');
  const before = await dump();
  const { data } = (await api.get('/api/loose')).json;
  expect(data[0]).toEqual({
    ...{ _bread_id: '~i1', label: 'a', count: 'many', day: 'someday', doc: '{oops', note: 'AP8=', ratio: 'Infinity' },
    ...{ anything: '9007199254740993', flag: true, at: expect.stringMatching(/^2023-11-14.22:13:20Z$/) },
    _bread_misfits: ['count', 'day', 'doc', 'note', 'ratio'],
  });
  for (const record of data) await api.patch(`/api/loose/${record._bread_id}`, { ...record, label: 'new' });
  expect(await dump()).toEqual(before.map((row) => ({ ...row, label: 'new' })));
  expect((await api.patch('/api/loose/~i1', { count: 'more' })).errors).toHaveProperty('count');
  expect((await api.patch('/api/loose/~i1?columns=count', { count: 3 })).json).toEqual({ _bread_id: '~i1', count: 3 });
});

test('on PostgreSQL, long decimals and its own types are exact', async () => {
  const api = await apiOf(
    await openSite(
      postgres.create(
        `create table t (id uuid primary key default gen_random_uuid(), n numeric, doc jsonb, list integer[], note text)`,
      ),
    ),
  );
  const digits = '123456789012345678901234567890.000000000000000000001';
  const { text, json, headers } = await api.post('/api/t', `{"n":${digits},"doc":{"n":${digits}},"list":"{1,2}"}`);
  expect(text).toContain(`"n":"${digits}","doc":{"n": ${digits}},"list":"{1,2}"`);
  expect(headers.location).toBe(`/api/t/${json.id}`);
  expect(api.faults({ id: 'ABCDEF00-0000-4000-8000-000000000000' }, 'components', 'schemas', 't.insert')).toEqual([]);
  expect((await api.patch(headers.location, { list: 'x' })).status).toBe(422);
  expect((await api.patch(headers.location, { note: 'a\0b' })).status).toBe(422);
  expect((await api.get('/api/t/not-a-uuid')).status).toBe(404);
});
