import { describe, expect, test } from 'vitest';
import { engines, sqlite } from '../../support/engines.js';
import { openSite } from '../../support/site.js';

const firstCells = ({ main }) => main.all('tbody tr').map((row) => row.texts('td')[1]);

describe.each(engines)('awkward data in the pages, on $name', (engine) => {
  test('64-bit integers keep every digit in links, forms, filters and exports', async () => {
    const site = await openSite(
      engine.create(`create table big (id bigint primary key, name text, n bigint);
        insert into big values (4611686018427387904, 'a', 1), (4611686018427387905, 'b', -9223372036854775807);`),
    );
    const list = await site.get('/data/big?id=4611686018427387905');
    expect(firstCells(list)).toEqual(['4611686018427387905']);
    await site.submit(await site.get(list.main.one('a.edit').attributes.href), { name: 'c' });
    expect((await site.get('/data/big/-/export?_bread_format=csv')).body.split('\r\n').slice(1, 3)).toEqual([
      '4611686018427387904,a,1',
      '4611686018427387905,c,-9223372036854775807',
    ]);
  });

  test('a search takes _ and % as they are, and ignores the case of any letter', async () => {
    const site = await openSite(
      engine.create(`create table terms (name text);
        insert into terms values ('a_b'), ('a-b'), ('5%'), ('55'), ('Éclair');`),
    );
    for (const [text, found] of Object.entries({ a_b: 'a_b', '5%': '5%', éclair: 'Éclair' })) {
      const { main } = await site.get(`/data/terms?q=${encodeURIComponent(text)}`);
      expect(main.all('tbody tr').map((row) => row.text)).toEqual([found]);
    }
  });

  test('a view is sorted and filtered, and offers no write', async () => {
    const site = await openSite(engine.create('create view few as select 1 as n union select 2 union select 3'));
    const { main } = await site.get('/data/few?n__gte=2&sort=-n');
    expect(main.texts('tbody tr')).toEqual(['3', '2']);
    expect(main.all('a').filter(({ attributes }) => /\/(add|edit|copy|delete)\b/.test(attributes.href))).toEqual([]);
    expect((await site.post('/data/few/add', { n: '4' })).status).toBe(403);
  });
});

test('of two equal rows with no key, one is edited', async () => {
  const site = await openSite(
    sqlite.create("create table twins (n, name); insert into twins values (3, 'x'), (3, 'x')"),
  );
  const [, second] = (await site.get('/data/twins')).main.all('a.edit');
  await site.submit(await site.get(second.attributes.href), { name: 'y' });
  expect(await site.db.connection.fetchArrays('select typeof(n), name from twins')).toEqual([
    ['integer', 'x'],
    ['integer', 'y'],
  ]);
});

test('a table that points to itself twice links a key of 0, previews a cycle, and names a blocker further down', async () => {
  const site = await openSite(
    sqlite.create(`pragma foreign_keys = off;
      create table parts (id integer primary key, name text, up int references parts on delete cascade, twin int references parts);
      insert into parts values (0, 'top', null, null), (1, 'under', 0, null), (2, 'yin', 3, null), (3, 'yang', 2, null), (4, 'holder', 2, 1);
      insert into parts values (5, 'loner', null, 1);`),
  );
  const links = (await site.get('/data/parts/4')).main.one('dl').all('a');
  expect(links.map((link) => link.text)).toEqual(['yin', 'under']);
  expect((await site.get('/data/parts/1')).main.one('dl').one('a').attributes.href).toBe('/data/parts/0');
  expect((await site.get('/data/parts/2/delete')).main.texts('.examples a')).toEqual(['yang', 'holder']);
  const refused = await site.post('/data/parts/0/delete');
  expect([refused.status, refused.main.one('.consequences').texts('a')]).toEqual([422, ['holder', 'loner']]);
});
