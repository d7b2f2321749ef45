import { describe, expect, test } from 'vitest';
import { BreadManager, BreadModel } from '../../app/model/index.js';
import { types } from '../../app/types/builtInTypes.js';
import { engines } from '../support/engines.js';
import { openSite } from '../support/site.js';

/** Each type's column, and a value of it. */
const SAMPLES = {
  int: ['bigint', 9007199254740993n],
  float: ['double precision', 0.1],
  decimal: ['numeric(10, 2)', '12.50'],
  money: ['numeric(10, 2)', '12345.50'],
  moneyCents: ['integer', 1234550],
  percent: ['double precision', 12.5],
  text: ['text', 'a/b, <c>'],
  multiline: ['text', 'one\ntwo'],
  email: ['text', 'ann@example.com'],
  url: ['text', 'https://example.com/?a=1'],
  uuid: ['uuid', '0f8fad5b-d9cb-469f-a165-70867728950e'],
  list: ['text', 'red'],
  bool: ['boolean', false],
  date: ['date', '2024-03-31'],
  time: ['time', '14:30:05'],
  datetime: ['timestamp', '2024-03-31 14:30:05.25'],
  json: ['jsonb', { a: [1] }],
  blob: ['BYTES', Buffer.from([0, 255, 47])],
  any: ['text', 'seven'],
  password: ['text', 'open sesame'],
};

/** A parent keyed by the type, and a child that has it as a foreign key, and as an open, fixed, joined and computed field. */
async function openPair(engine, name) {
  const [column, value] = SAMPLES[name];
  const type = { type: name, ...(name === 'list' && { options: ['red', 'green'] }) };
  const [keyColumn, key, keyValue] = ['password', 'json'].includes(name)
    ? ['integer', { type: 'int' }, 1]
    : [column, type, value];
  class Parent extends BreadModel {}
  class Child extends BreadModel {}
  class ParentManager extends BreadManager<any> {
    fetchClass = Parent;
    tableName = 'parents';
    properties: any = { code: { ...key, primary: true, insert: true }, own: { ...type, insert: true, update: true } };
    override relationships: any = { children: { kind: 'oneToMany', class: 'Child', inline: true } };
  }
  class ChildManager extends BreadManager<any> {
    fetchClass = Child;
    tableName = 'children';
    properties: any = {
      id: { type: 'int', primary: true },
      parentId: { ...key, column: 'parent', insert: true, update: true, foreignKey: { class: 'Parent' } },
      open: { ...type, insert: true, update: true },
      fixed: { ...type, insert: true },
    };
    constructor(...given: [any]) {
      super(...given);
      if (name === 'password') return;
      this.properties.parentId.foreignKey.fields = { own: 'joined' };
      this.properties.joined = { ...type, foreign: { class: 'Parent', field: 'own' } };
      this.properties.computed = { ...type, computed: 'children.open' };
    }
  }
  const target = engine.create(`
    create table parents (code ${keyColumn} not null primary key, own ${column});
    create table children (id SERIAL_KEY, parent ${keyColumn} references parents, open ${column}, fixed ${column});`);
  const site = await openSite(target, { database: { managers: [ParentManager, ChildManager] }, history: true });
  await site.db.manager('Parent').add({ code: keyValue, own: value });
  await site.db.manager('Child').add({ parentId: keyValue, open: value, fixed: value });
  await site.db.manager('Child').add({});
  return site;
}

/** One address of each shape: its path, and the names of its parameters. A sort or a count is its own shape. */
function shapeOf(url) {
  const { pathname, searchParams } = new URL(url, 'http://localhost');
  const last = searchParams.get('_bread_facet') ?? searchParams.get('sort')?.replace('-', '');
  const names = [...searchParams.keys()].filter((name) => name !== '_bread_back');
  return `${pathname} ${names} ${pathname.includes('/-/') ? searchParams.get('_bread_format') : last}`;
}

/** Follows the links from `starts` for two steps, and sends each Edit form back as it came. */
async function crawl(site, starts) {
  const seen = new Set();
  const answers = [];
  const queue = starts.map((url) => [url, 0]);
  for (const [url, depth] of queue) {
    if (seen.has(shapeOf(url))) continue;
    seen.add(shapeOf(url));
    const visit = await site.get(url);
    answers.push([url, visit.status]);
    if (visit.status !== 200 || !visit.headers['content-type'].startsWith('text/html')) continue;
    if (/\/edit\b/.test(url)) answers.push([`POST ${url}`, (await site.follow(await site.submit(visit))).status]);
    if (depth === 2 || (depth === 1 && /\/data\/\w+\?/.test(url))) continue;
    for (const { attributes } of visit.main.all('a')) {
      if (attributes.href?.startsWith('/')) queue.push([attributes.href, depth + 1]);
    }
  }
  return answers;
}

test('every type has a sample', () => {
  expect(Object.keys(SAMPLES).sort()).toEqual(Object.keys(types).sort());
});

describe.each(engines)('on $name', (engine) => {
  test.each(Object.keys(SAMPLES))('%s, in every role, is shown, picked, copied, deleted and restored', async (name) => {
    const site = await openPair(engine, name);
    const stored = () =>
      site.db.connection.fetchArrays('select * from children left join parents on code = parent order by id');
    const before = await stored();
    const answers = await crawl(site, [
      ...['/data/Parent', '/data/Child', '/data/Child?q=1', '/history', '/api/-/openapi.json'],
      ...['/api/Parent?with=children', '/api/Child?with=parent'],
    ]);
    expect(answers.filter(([, status]) => status !== 200)).toEqual([]);
    expect(answers.filter(([url]) => url.startsWith('POST'))).toHaveLength(3);
    expect(await stored()).toEqual(before);

    const succeeds = async (sent) => expect((await site.follow(await sent)).status).toBe(200);
    const child = async (id) => site.db.connection.fetchArrays(`select parent, open from children where id = ${id}`);
    const [[parent, open]] = await child(1);
    const form = await site.get('/data/Child/2/edit');
    const choice = form.main.all('select[name=parentId] option').at(-1).attributes.value;
    await succeeds(site.submit(form, { parentId: choice }));
    expect(await child(2)).toEqual([[parent, null]]);
    await succeeds(site.submit(await site.get('/data/Child/1/copy')));
    expect(await child(3)).toEqual([[parent, name === 'password' ? null : open]]);
    await succeeds(site.submit(await site.get(`/data/Child/add?${new URLSearchParams({ parentId: choice })}`)));
    expect((await child(4))[0][0]).toEqual(parent);

    const whole = await stored();
    const removeAll = async (model) =>
      site.submit(await site.get(`/data/${model}/-/bulk?_bread_do=delete&_bread_all=1`));
    await succeeds(removeAll('Child'));
    await succeeds(removeAll('Parent'));
    expect(await site.db.manager('Parent').count()).toBe(0);
    const changes = await site.db.connection.fetchColumn('select id from _bread_changes order by id desc limit 2');
    for (const change of changes) await succeeds(site.post(`/history/${change}/undo`));
    expect(await stored()).toEqual(whole);
    await site.close();
  });
});
