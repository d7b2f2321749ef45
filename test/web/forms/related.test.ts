import { describe, expect, test } from 'vitest';
import { engines } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { openShop } from './shop.js';

const TAGS = 'select tag_id from product_tags where product_id = 1 order by 1';
const SIZES = 'select label, grams from sizes where product_id = 1 order by id';

describe.each(engines)('related records on a form, on $name', (engine) => {
  test('two people’s changes to a many-to-many both land', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.get('/data/products/1/edit');
    expect(form.main.texts('.links .chip')).toEqual(['new', 'heavy']);
    await site.submit(form, { '_bread_link.tags': ['1', '2', '3'] });
    await site.submit(form, { '_bread_link.tags': ['2'] });
    expect(await rows(TAGS)).toEqual([[2], [3]]);
  });

  test('children are added, edited and removed with their parent, all or nothing', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.submit(await site.get('/data/products/1/edit'), { _bread_more: 'sizes' });
    const changes = {
      name: 'Renamed',
      '_bread_link.tags': ['3'],
      '_bread_remove._bread_child.sizes.k1.': '1',
      '_bread_child.sizes.k2.grams': '950',
      '_bread_child.sizes.n1.label': 'huge',
      '_bread_child.sizes.n1.grams': '0',
    };
    const refused = await site.submit(form, changes);
    expect(refused.main.one('[aria-invalid]').attributes.name).toBe('_bread_child.sizes.n1.grams');
    expect([await rows(SIZES), await rows(TAGS)]).toEqual([
      [
        ['small', 100],
        ['large', 900],
      ],
      [[1], [2]],
    ]);

    expect((await site.submit(refused, { '_bread_child.sizes.n1.grams': '2000' })).status).toBe(303);
    expect([await rows(SIZES), await rows(TAGS)]).toEqual([
      [
        ['large', 950],
        ['huge', 2000],
      ],
      [[3]],
    ]);
    expect(await rows('select name from products where id = 1')).toEqual([['Renamed']]);
  });

  test('what was typed in a row that is ticked for removal comes back, unjudged, and can still conflict', async () => {
    const { site, rows } = await openShop(engine);
    const [remove, grams] = ['_bread_remove._bread_child.sizes.k1.', '_bread_child.sizes.k1.grams'];
    const typed = { [remove]: '1', [grams]: '150', '_bread_child.sizes.k2.grams': 'heavy' };
    const form = await site.get('/data/products/1/edit');
    await site.submit(form, { [grams]: '120' });
    const refused = await site.submit(form, typed);
    expect(refused.main.all('input').find(({ attributes }) => attributes.name === grams).attributes.value).toBe('150');
    const mended = { '_bread_child.sizes.k2.grams': '900' };
    expect((await site.submit(refused, { ...mended, [remove]: [] })).status).toBe(409);
    expect((await site.submit(refused, { ...mended, [grams]: 'no number' })).status).toBe(303);
    expect(await rows(SIZES)).toEqual([['large', 900]]);
  });

  test('a new parent takes links and children, and a blank row is left out', async () => {
    const { site, rows } = await openShop(engine);
    let form = await site.get('/data/products/add');
    for (const _ of [1, 2]) form = await site.submit(form, { _bread_more: 'sizes' });
    await site.submit(form, { name: 'Drum', '_bread_link.tags': '3', '_bread_child.sizes.n2.label': 'only' });
    expect(await rows('select label from sizes where product_id = 4')).toEqual([['only']]);
    expect(await rows('select tag_id from product_tags where product_id = 4')).toEqual([[3]]);
  });

  test('a form shows a bounded number of children, and cannot reach another parent’s', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.get('/data/products/2/edit');
    expect(form.main.all('tbody tr')).toHaveLength(20);
    await site.submit(form, { '_bread_row.sizes': 'k1', '_bread_remove._bread_child.sizes.k1.': '1' });
    expect(await rows('select count(*) from sizes')).toEqual([[32]]);
  });

  test('a child’s field conflicts like any other', async () => {
    const { site } = await openShop(engine);
    const form = await site.get('/data/products/1/edit');
    await site.submit(form, { '_bread_child.sizes.k1.label': 'theirs' });
    expect((await site.submit(form, { '_bread_child.sizes.k1.label': 'mine' })).status).toBe(409);
  });

  test('Copy writes nothing until saved, and brings along what is asked without taking it', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.get('/data/products/1/copy');
    expect(await rows('select count(*) from products')).toEqual([[3]]);
    await site.submit(form, { code: 'with links' });
    await site.submit(form, { code: 'with sizes', _bread_along: 'sizes' });
    expect(await rows('select product_id, count(*) from product_tags group by 1 order by 1')).toEqual([
      [1, 2],
      [4, 2],
    ]);
    expect(await rows('select product_id, count(*) from sizes group by 1 order by 1')).toEqual([
      [1, 2],
      [2, 30],
      [5, 2],
    ]);
  });

  test('one picker fills a composite foreign key', async () => {
    const site = await openSite(
      engine.create(`
        create table rooms (floor integer, door text, name text, primary key (floor, door));
        create table desks (id SERIAL_KEY, floor integer, door text, foreign key (floor, door) references rooms (floor, door));
        insert into rooms values (1, 'a,b', 'Hall'), (2, 'c', 'Attic');
        insert into desks (floor, door) values (2, 'c');`),
    );
    const pick = async (value) => {
      await site.submit(await site.get('/data/desks/1/edit'), { '_bread_pick.rooms': value });
      return site.db.connection.fetchArrays('select floor, door from desks');
    };
    expect(await pick('1,a~2Cb')).toEqual([[1, 'a,b']]);
    expect(await pick('')).toEqual([[null, null]]);
  });
});
