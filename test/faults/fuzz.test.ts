import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { engines, sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';

const schema = (json, uuid) => `
  create table pairs (a text, b integer, tag ${uuid}, primary key (a, b));
  create table days (day date primary key, name text);
  create table things (id SERIAL_KEY, name varchar(20) not null, small smallint, ratio real, price numeric(6, 2), ok boolean,
    day date references days, at timestamp, clock time, data ${json}, bytes BYTES, tag ${uuid}, parent integer references things);
  insert into pairs (a, b) values ('x', 1), ('y', 2);
  insert into days values ('2024-01-31', 'Wednesday');
  insert into things (name, small, price) values ('one', 1, 1.5), ('two', 2, null)`;

const COLUMNS = [
  'id',
  'name',
  'small',
  'ratio',
  'price',
  'ok',
  'day',
  'at',
  'clock',
  'data',
  'bytes',
  'tag',
  'parent',
  'a',
  'b',
];
const OPERATORS = ['', '__eq', '__ne', '__lt', '__gte', '__in', '__contains', '__startswith', '__isnull', '__'];
const AWKWARD = [
  '',
  ' ',
  '0',
  '1',
  '-1',
  '1.5',
  '1e999',
  '1e-999',
  'NaN',
  '40000',
  '2147483648',
  '9223372036854775808',
  'true',
  'null',
  '2024-01-31',
  '2024-02-30',
  '0000-00-00',
  '2024-01-31T24:00',
  '25:61',
  '\0',
  '%',
  '\\',
  "'",
  '"',
  ',',
  '~',
  '~00',
  '~FF',
  '..',
  '__proto__',
  'constructor',
  '{"a":"\\u0000"}',
  '[]',
  '{}',
  '[null]',
  '😀',
  'x'.repeat(400),
];

const value = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...AWKWARD) },
  fc.array(fc.constantFrom(...AWKWARD), { maxLength: 3 }).map((parts) => parts.join()),
  fc.string({ unit: 'binary', maxLength: 12 }),
);
const column = fc.constantFrom(...COLUMNS);
const table = fc.constantFrom('things', 'things', 'pairs', 'days');
const key = fc.oneof(value, fc.stringMatching(/^([1xy,.~-]|~[0-9A-Fa-z]{1,2}|\d{1,20}){1,5}$/));
const pairsOf = (name, given = value) => fc.array(fc.tuple(name, given), { minLength: 1, maxLength: 3 });

const filter = fc.tuple(column, fc.constantFrom(...OPERATORS)).map((parts) => parts.join(''));
const OWN = ['back', 'facet', 'key', 'all', 'do', 'field', 'format', 'operator', 'value', 'cursor', 'more', 'pick'];
const parameter = fc.constantFrom(
  'q',
  'sort',
  'size',
  'page',
  'cursor',
  'columns',
  'with',
  'name',
  ...OWN.map((name) => `_bread_${name}`),
);
const query = fc.oneof(pairsOf(filter), pairsOf(fc.oneof(parameter, parameter, value), fc.oneof(value, column)));

describe.each(engines)('no input gives a 500 on $name', (engine) => {
  let site;
  const logged = [];
  beforeAll(async () => {
    const logger = { level: 'error', stream: { write: (line) => logged.push(JSON.parse(line).err?.stack) } };
    const tables = engine === sqlite ? schema('json', 'uuid') : schema('jsonb', 'uuid');
    site = await openSite(engine.create(tables), { logger, history: true });
  });

  /** FUZZ_SEED and FUZZ_RUNS make a longer search. The input must be accepted sometimes, and refused sometimes. */
  async function fuzz(input, send) {
    const refused = new Set();
    const property = fc.asyncProperty(input, async (given) => {
      const { status, url } = await send(given);
      expect(status, `${url}\n${logged.at(-1)}`).toBeLessThan(500);
      refused.add(status >= 400);
    });
    await fc.assert(property, {
      seed: Number(process.env.FUZZ_SEED ?? 7),
      numRuns: Number(process.env.FUZZ_RUNS ?? 200),
    });
    expect(refused.size).toBe(2);
  }

  it('as a key', () => {
    const page = fc.constantFrom(
      '/data/T/K',
      '/data/T/K/edit',
      '/data/T/K/history',
      '/data/T/K/file/bytes',
      '/api/T/K',
      '/history/K',
      '/data/K',
    );
    return fuzz(fc.tuple(page, table, fc.oneof(key, key, key, fc.constant('1'))), ([path, name, id]) =>
      site.get(path.replace('T', name).replace('K', () => encodeURIComponent(id))),
    );
  });

  it('as a cursor', () => {
    const cursor = fc.tuple(fc.stringMatching(/^[ab]\d{0,13}\.(-1|\d{0,13})$/), fc.array(key, { maxLength: 3 }));
    return fuzz(fc.tuple(table, column, cursor), ([name, sort, [head, values]]) => {
      const text = values.length > 0 ? `${head}.${values.join()}` : head;
      return site.get(`/data/${name}?${new URLSearchParams({ sort: name === 'things' ? sort : '', cursor: text })}`);
    });
  });

  it("as a list's query string", () => {
    const page = fc.constantFrom('/data/things', '/data/things', '/api/things', '/data/things/-/export');
    return fuzz(fc.tuple(page, query), ([path, pairs]) => site.get(`${path}?${new URLSearchParams(pairs)}`));
  });

  it("as another page's query string", () => {
    const ends = [
      'add?',
      '1?',
      '1/history?',
      '-/options?name=day&',
      '-/options?name=parent&',
      '-/bulk?_bread_do=edit&',
      '-/import?',
    ];
    const page = fc.constantFrom('/history?', '/login?', ...ends.map((end) => `/data/things/${end}`));
    const other = pairsOf(
      fc.constantFrom('user', 'model', 'action', 'from', 'until', 'before', 'after', 'next', 'q', '_bread_upload'),
    );
    return fuzz(fc.tuple(page, fc.oneof(query, other)), ([path, pairs]) => site.get(path + new URLSearchParams(pairs)));
  });

  it('in a form', async () => {
    const forms = await Promise.all(['add', '1/edit', '2/copy'].map((page) => site.get(`/data/things/${page}`)));
    const names = forms.flatMap((form) => form.main.all('form [name]').map((control) => control.attributes.name));
    const changes = pairsOf(fc.oneof(column, fc.constantFrom(...new Set(names)), parameter));
    await fuzz(fc.tuple(fc.nat(2), changes), ([which, pairs]) =>
      site.submit(forms[which], { name: 'some', ...Object.fromEntries(pairs) }),
    );
  });

  it('in a JSON body', () => {
    const body = fc.oneof(
      pairsOf(column, fc.oneof(value, fc.jsonValue({ maxDepth: 2 }))).map(Object.fromEntries),
      fc.jsonValue(),
    );
    const headers = { 'content-type': 'application/json' };
    return fuzz(body, (given) =>
      site.request('/api/things/2', { method: 'PATCH', headers, payload: JSON.stringify(given) }),
    );
  });

  it('as the bytes of a body', () => {
    const part = '--x\r\ncontent-disposition: form-data; name="name"';
    const pieces = fc.constantFrom(
      part,
      '--x\r\n',
      '--x--',
      '; filename="a"',
      '\r\n',
      '\r\n\r\n',
      'name=a',
      '&',
      '%',
      '%FF',
      '{',
    );
    const bytes = fc
      .array(fc.oneof(pieces, pieces, fc.uint8Array({ maxLength: 4 })))
      .map((parts) => Buffer.concat(parts.map((one) => Buffer.from(one))));
    const type = fc.constantFrom(
      'multipart/form-data; boundary=x',
      'multipart/form-data',
      'application/x-www-form-urlencoded',
      'application/json',
      ';',
    );
    const url = fc.constantFrom(
      '/data/things/add',
      '/data/things/-/import',
      '/data/things/-/views',
      '/api/things',
      '/login',
    );
    return fuzz(fc.tuple(url, type, bytes), ([path, kind, payload]) =>
      site.request(path, { method: 'POST', headers: { 'content-type': kind }, payload }),
    );
  });
});
