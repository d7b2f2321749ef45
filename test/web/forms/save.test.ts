import { describe, expect, test } from 'vitest';
import { BreadManager, BreadModel, ValidationError, verifyPassword } from '../../../app/model/index.js';
import { engines } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { openShop } from './shop.js';

const PNG = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex');

describe.each(engines)('forms on $name', (engine) => {
  test('Add stores values as people type them, and leaves the rest to the database', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.get('/data/products/add?maker_id=140');
    expect(form.main.texts('select[name=maker_id] option')).toEqual(['—', 'Maker 140']);
    const saved = await site.submit(form, { name: 'Drum', price: ' 1,234.50 ', added: '2024-03-31' });
    expect(saved.headers.location).toBe('/data/products/4');
    expect((await site.follow(saved)).main.text).toContain('“Drum” is added.');
    expect(await site.db.manager('products').get(4)).toMatchObject({
      ...{ name: 'Drum', code: null, note: null, stock: 5, price: '1234.50' },
      ...{ on_sale: false, added: '2024-03-31', maker_id: 140 },
    });
    expect((await site.submit(form, { name: 'Drum', price: ' 1,234.50 ', added: '2024-03-31' })).headers.location).toBe(
      '/data/products/4',
    );
    expect(await rows('select count(*) from products')).toEqual([[4]]);
    expect((await site.get('/data/products/add?makr_id=1')).main.text).toContain('Did you mean "maker_id"?');
  });

  test('a key that cannot be changed is shown on Edit, also when it is bytes', async () => {
    class Part extends BreadModel {}
    class PartManager extends BreadManager<any> {
      fetchClass = Part;
      tableName = 'parts';
      properties: any = {
        code: { type: 'blob', primary: true, insert: true },
        serial: { type: 'int', primary: true, insert: true },
        name: { type: 'text', insert: true, update: true },
      };
    }
    const schema =
      'create table parts (code BYTES not null, serial int not null, name text, primary key (code, serial))';
    const site = await openSite(engine.create(schema), { database: { managers: [PartManager] } });
    await site.db.manager('Part').add({ code: PNG, serial: 123456, name: 'Bolt' });
    const list = await site.get('/data/Part');
    const form = await site.get(list.main.one('a.edit').attributes.href);
    expect([form.status, form.main.texts('.fixed')]).toEqual([200, [PNG.toString('hex'), '123456']]);
  });

  test('each button leads where it says, and the list keeps its place', async () => {
    const { site } = await openShop(engine);
    const form = await site.get('/data/products/1/edit?_bread_back=sort%3D-name');
    const press = async (changes) => (await site.submit(form, changes)).headers.location;
    expect(await press({})).toBe('/data/products?sort=-name');
    expect(await press({ _bread_then: 'edit' })).toBe('/data/products/1/edit?_bread_back=sort%3D-name');
    expect(await press({ _bread_then: 'add' })).toBe('/data/products/add?_bread_back=sort%3D-name');
  });

  test('bad values come back beside their fields, all at once, with what was typed', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.get('/data/products/1/edit');
    const refused = await site.submit(form, { name: 'Typed <b>', price: 'cheap', stock: '', added: '31/31' });
    expect(refused.status).toBe(422);
    expect(refused.main.all('[aria-invalid]').map((one) => one.attributes.name)).toEqual(['stock', 'price', 'added']);
    expect(refused.main.one('[name=name]').attributes.value).toBe('Typed <b>');
    expect((await site.submit(refused, { price: '1', stock: '1', added: '' })).status).toBe(303);
    expect(await rows('select name from products where id = 1')).toEqual([['Typed <b>']]);
  });

  test.each([
    ['code', 'B', 'Another record has this value already.'],
    ['stock', '-1', 'This breaks a rule of the table'],
    ['maker_id', '999', 'No record of Makers has this key.'],
  ])('a constraint on %s is worded beside the field', async (name, text, message) => {
    const { site } = await openShop(engine);
    const refused = await site.submit(await site.get('/data/products/1/edit'), { [name]: text });
    expect(refused.status).toBe(422);
    expect(refused.main.one('.invalid').text).toContain(message);
    expect(refused.main.one('form').values().get(name)).toBe(text);
  });

  test('changes to different fields both land, and changes to one field conflict', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.get('/data/products/1/edit');
    await site.db.connection.perform("update products set name = 'Theirs' where id = 1");
    expect((await site.submit(form, { code: 'Z' })).status).toBe(303);
    expect((await site.submit(form, { name: 'Theirs' })).status).toBe(303);

    const conflict = await site.submit(form, { name: 'Mine', stock: '9' });
    expect(conflict.status).toBe(409);
    expect([conflict.main.one('ins').text, conflict.main.one('del').text]).toEqual(['Mine', 'Theirs']);
    await site.submit(conflict, { '_bread_theirs.name': '1' });
    expect(await rows('select name, code, stock from products where id = 1')).toEqual([['Theirs', 'Z', 9]]);
    await site.submit(conflict);
    expect(await rows('select name from products where id = 1')).toEqual([['Mine']]);
  });

  test('a conflict is still found after a try that failed for another reason', async () => {
    const { site } = await openShop(engine);
    const refused = await site.submit(await site.get('/data/products/1/edit'), { name: 'Mine', price: 'x' });
    await site.db.connection.perform("update products set name = 'Theirs' where id = 1");
    expect((await site.submit(refused, { price: '1' })).status).toBe(409);
  });

  test('a row that has gone says so, and what was typed can be saved anew', async () => {
    const { site, rows } = await openShop(engine);
    const form = await site.get('/data/products/3/edit');
    await site.db.connection.perform('delete from products where id = 3');
    const gone = await site.submit(form, { note: 'A long note' });
    expect([gone.status, gone.main.one('[role=alert]').text]).toEqual([
      404,
      expect.stringContaining('has been deleted'),
    ]);
    await site.submit(gone);
    expect(await rows("select note from products where name = 'Cog'")).toEqual([['A long note']]);
  });

  test('NULL and the empty text can each be entered', async () => {
    const { site, rows } = await openShop(engine);
    const edit = async (changes) => {
      await site.submit(await site.get('/data/products/3/edit'), changes);
      return (await rows('select code from products where id = 3'))[0][0];
    };
    expect(await edit({ '_bread_null.code': null })).toBe('');
    expect(await edit({ '_bread_null.code': '1' })).toBe(null);
    expect(await edit({ code: 'typed' })).toBe('typed');
    expect(await edit({ '_bread_null.code': '1' })).toBe(null);
  });

  test('a box can be ticked and unticked', async () => {
    const { site } = await openShop(engine);
    for (const [value, expected] of [
      ['true', true],
      [null, false],
    ]) {
      await site.submit(await site.get('/data/products/1/edit'), { on_sale: value });
      expect((await site.db.manager('products').get(1)).on_sale).toBe(expected);
    }
  });

  test('a file is uploaded, kept, copied, served harmlessly and cleared', async () => {
    const { site } = await openShop(engine, { maxUpload: 100 });
    const edit = async (changes) => site.submit(await site.get('/data/products/1/edit'), changes);
    await edit({ photo: new File([PNG], 'a.png') });
    await edit({ name: 'Renamed' });
    await site.submit(await site.get('/data/products/1/copy'), { code: 'copy' });
    const image = await site.get('/data/products/4/file/photo');
    expect([image.headers['content-type'], image.response.rawPayload]).toEqual(['image/png', PNG]);

    await edit({ photo: new File(['<svg onload="alert(1)"/>'], 'a.svg') });
    expect((await site.get('/data/products/1/file/photo')).headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': expect.stringMatching(/^attachment/),
      'content-security-policy': expect.stringContaining('sandbox'),
    });
    const large = await edit({ photo: new File([Buffer.alloc(101)], 'large'), name: 'Kept' });
    expect([large.status, large.main.one('[name=name]').attributes.value]).toEqual([422, 'Kept']);
    await edit({ '_bread_null.photo': '1' });
    expect((await site.get('/data/products/1/file/photo')).status).toBe(404);
  });

  test('a picker finds records of a large table without JavaScript, and writes nothing', async () => {
    const { site, rows } = await openShop(engine);
    const found = await site.submit(await site.get('/data/products/1/edit'), {
      name: 'Kept',
      '_bread_find.maker_id': 'maker 149',
    });
    expect(found.main.texts('select[name=maker_id] option')).toEqual(['—', 'Maker 1', 'Maker 149']);
    expect(await rows('select name from products where id = 1')).toEqual([['Anvil']]);
    await site.submit(found, { maker_id: '149' });
    expect(await rows('select name, maker_id from products where id = 1')).toEqual([['Kept', 149]]);
    expect((await site.get('/data/products/-/options?name=maker_id&q=maker+77')).response.json()).toEqual([
      { value: '77', label: 'Maker 77' },
    ]);
  });

  describe('with a declared manager', () => {
    class Account extends BreadModel {
      id = null;
      login = '';
      secret = null;
      level = null;
    }
    class AccountManager extends BreadManager {
      fetchClass = Account;
      tableName = 'accounts';
      properties = {
        id: { type: 'int', primary: true },
        login: { type: 'text', insert: true, update: true, required: true },
        secret: { type: 'password', insert: true, update: true },
        level: { type: 'int' },
      };
      afterUpdate(account) {
        if (account.login === 'root') throw new ValidationError({ login: 'That one is reserved.' });
      }
    }
    const open = () =>
      openSite(engine.create('create table accounts (id SERIAL_KEY, login text, secret text, level integer)'), {
        database: { managers: [AccountManager] },
      });

    test('a field that is not writable is never written, and a required one is asked for', async () => {
      const site = await open();
      expect((await site.post('/data/Account/add', { login: ' ' })).main.one('.error').text).toBe(
        'This field is required.',
      );
      await site.post('/data/Account/add', { id: '7', login: 'a', level: '9' });
      await site.post('/data/Account/1/edit', { login: 'b', level: '9' });
      expect(await site.db.connection.fetchArrays('select id, login, level from accounts')).toEqual([[1, 'b', null]]);
    });

    test('a password is hashed, kept when blank, never shown and never copied', async () => {
      const site = await open();
      await site.submit(await site.get('/data/Account/add'), { login: 'a', secret: 'open sesame' });
      const form = await site.get('/data/Account/1/edit');
      const refused = await site.submit(form, { login: '', secret: 'typed again' });
      await site.submit(form, { login: 'b' });
      await site.submit(await site.get('/data/Account/1/copy'));
      const [hash, copied] = await site.db.connection.fetchColumn('select secret from accounts order by id');
      expect([await verifyPassword('open sesame', hash), copied]).toEqual([true, null]);
      expect(form.body + refused.body).not.toMatch(/scrypt|typed again/);
    });

    test('a hook that refuses rolls the write back, and its words stand beside the field', async () => {
      const site = await open();
      await site.post('/data/Account/add', { login: 'a' });
      const refused = await site.submit(await site.get('/data/Account/1/edit'), { login: 'root' });
      expect([refused.status, refused.main.one('.error').text]).toEqual([422, 'That one is reserved.']);
      expect(await site.db.connection.fetchColumn('select login from accounts')).toEqual(['a']);
    });
  });
});
