import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { engines, sqlite } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { openShop } from './shop.js';

describe.each(engines)('on $name', (engine) => {
  test('Delete says first what goes with the row, and what is set to NULL', async () => {
    const { site, rows } = await openShop(engine);
    const maker = await site.get('/data/makers/1/delete');
    expect(maker.main.one('.consequences').text).toMatch(/lose their link.*Products.*Anvil/);
    const page = await site.get('/data/products/2/delete');
    expect([page.main.texts('.consequences .badge'), page.main.all('.examples a').length]).toEqual([['30'], 5]);
    expect(await rows('select count(*) from sizes')).toEqual([[32]]);
    expect((await site.follow(await site.submit(page))).main.text).toContain('“Bell” is deleted.');
    expect(await rows('select count(*) from sizes')).toEqual([[2]]);
    expect((await site.submit(page)).status).toBe(404);
  });

  test('a delete that is blocked names the cause, and is refused if it is sent anyway', async () => {
    const { site } = await openShop(engine);
    const page = await site.get('/data/tags/1/delete');
    expect([page.main.one('.consequences').text, page.main.all('button')]).toEqual([
      expect.stringMatching(/block.*Product tags/),
      [],
    ]);
    expect((await site.submit(page)).status).toBe(422);
  });

  test('a bulk delete takes the ticked rows, or none if one is blocked', async () => {
    const { site, rows } = await openShop(engine);
    const blocked = await site.submit(await site.get('/data/tags/-/bulk?_bread_do=delete&_bread_key=3&_bread_key=2'));
    expect([blocked.status, blocked.main.one('[role=alert]').text]).toEqual([422, expect.stringContaining('heavy')]);
    expect(await rows('select count(*) from tags')).toEqual([[3]]);
    await site.submit(await site.get('/data/products/-/bulk?_bread_do=delete&_bread_key=1&_bread_key=3'));
    expect(await rows('select name from products')).toEqual([['Bell']]);
  });

  test('a bulk delete of rows that refer to each other needs no order', async () => {
    const site = await openSite(
      engine.create(`create table staff (id SERIAL_KEY, boss integer references staff (id));
        insert into staff (boss) values (null), (1), (2);`),
    );
    await site.submit(await site.get('/data/staff/-/bulk?_bread_do=delete&_bread_all=1'));
    expect(await site.db.manager('staff').count()).toBe(0);
  });

  test('a bulk edit sets one field of all that match, or of none', async () => {
    const { site, rows } = await openShop(engine);
    const page = await site.get('/data/sizes/-/bulk?_bread_do=edit&_bread_all=1&grams__lte=28&_bread_field=grams');
    expect(page.main.one('h1').text).toBe('Edit 28 records');
    expect((await site.submit(page, { grams: '0' })).main.one('.error').text).toContain('breaks a rule');
    await site.submit(page, { grams: '1,000' });
    expect(await rows('select count(*) from sizes where grams = 1000')).toEqual([[28]]);

    const unique = await site.get('/data/products/-/bulk?_bread_do=edit&_bread_all=1&_bread_field=code');
    expect((await site.submit(unique, { code: 'same' })).status).toBe(422);
    expect(await rows("select count(*) from products where code = 'same'")).toEqual([[0]]);
  });

  test('a bulk action asks again when other rows match than were confirmed', async () => {
    const { site, rows } = await openShop(engine);
    const page = await site.get('/data/sizes/-/bulk?_bread_do=delete&_bread_all=1&product_id=1');
    await site.db.manager('sizes').add({ product_id: 1, label: 'late' });
    const again = await site.submit(page);
    expect([again.status, again.main.one('h1').text]).toEqual([409, 'Delete 3 records?']);
    expect(await rows('select count(*) from sizes where product_id = 1')).toEqual([[3]]);
  });
});

test('a bulk edit that finds the database busy keeps what was typed', async () => {
  const { site, rows } = await openShop(sqlite, { logger: false, database: { lockTimeout: 50 } });
  const form = await site.get('/data/products/-/bulk?_bread_do=edit&_bread_all=1&_bread_field=note');
  const other = new Database(site.target).exec('begin immediate');
  const refused = await site.submit(form, { note: 'typed' });
  other.close();
  expect(refused.status).toBe(503);
  await site.submit(refused);
  expect(await rows('select distinct note from products')).toEqual([['typed']]);
});
