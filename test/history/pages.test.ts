import { describe, expect, test } from 'vitest';
import { BreadManager } from '../../app/model/BreadManager.js';
import { BreadModel } from '../../app/model/BreadModel.js';
import { engines, sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { dump, edit, SHOP } from './shop.js';

const ann = { name: 'ann', role: 'admin' };
const lines = (visit) => visit.main.texts('.change-line');

describe.each(engines)('$name', (engine) => {
  test('the message after a delete has an Undo that leads back to the record', async () => {
    const site = await openSite(engine.create(SHOP), { history: true });
    const before = await dump(site.db);
    const list = await site.follow(await site.submit(await site.get('/data/teams/1/delete')));
    expect(lines(await site.get('/history'))[0]).toBe('Deleted Teams Reds');
    const action = list.page.one('[role=status] form').attributes.action;
    expect((await site.post(action)).headers.location).toBe('/data/teams/1');
    expect(await dump(site.db)).toEqual(before);
    const again = await site.post(action);
    expect([again.status, again.main.one('[role=alert]').text]).toEqual([
      409,
      'Nothing was undone. This change has been undone already.',
    ]);
  });

  test('a record’s history follows its key and its return, and leaves out a former holder of the key', async () => {
    const site = await openSite(engine.create(SHOP), { history: true });
    const codes = site.db.manager('codes');
    await edit(site.db, 'codes', 'a', { label: 'former' });
    await codes.delete('a');
    await codes.addMany([{ code: 'a', label: '<b>one</b>' }]);
    await edit(site.db, 'codes', 'a', { code: 'b' });
    await codes.delete('b');
    await site.post('/history/5/undo');
    await site.db.actAs(ann, () => edit(site.db, 'codes', 'b', { label: null }));
    const page = await site.get('/data/codes/b/history');
    expect(page.main.texts('span.badge')).toEqual(['Edited', 'Added', 'Deleted', 'Edited', 'Added']);
    expect([page.main.texts('del'), page.main.texts('ins')]).toEqual([
      ['<b>one</b>', 'a'],
      ['NULL', 'b'],
    ]);
    expect(page.main.text).toContain('by ann');
    expect(page.main.text).not.toContain('former');
  });

  test('activity is filtered and paged, and so is a large change', async () => {
    const site = await openSite(engine.create(SHOP), { history: true });
    const { db } = site;
    await db.manager('tags').addMany(Array.from({ length: 60 }, (_, n) => ({ name: `t${n}` })));
    await db.actAs(ann, () => edit(db, 'players', 1, { team_id: 2 }));
    await db.connection.perform(`update _bread_changes set at = ${Date.UTC(2020, 0, 1, 12)}`);
    for (let n = 0; n < 30; n++) await edit(db, 'teams', 1, { city: `c${n}` });
    const [added, moved] = ['Added Tags: 60 records', 'Edited Players Ann · Team'];
    const first = await site.get('/history');
    expect(lines(first)).toHaveLength(30);
    expect(lines(await site.get(first.main.one('[rel=next]').attributes.href))).toEqual([moved, added]);
    for (const [query, expected] of Object.entries({
      'model=tags': [added],
      'action=add': [added],
      'user=ann': [moved],
      'user=ann&model=tags': [],
      'until=2020-01-03': [moved, added],
      'until=2019-12-30': [],
    }))
      expect(lines(await site.get(`/history?${query}`)), query).toEqual(expected);

    expect((await site.get('/history/2')).main.texts('ins')).toEqual(['Blues']);
    const large = await site.get('/history/1');
    const rest = await site.get(large.main.one('[rel=next]').attributes.href);
    expect([large.main.texts('h2').length, rest.main.texts('h2').length]).toEqual([50, 10]);
    for (const query of [
      'model=no',
      'action=x',
      'until=2020-02-31',
      'before=1e3',
      'user=%00',
      `before=${'9'.repeat(30)}`,
    ]) {
      expect((await site.get(`/history?${query}`)).status, query).toBe(400);
    }
    for (const id of ['999', 'x', '9'.repeat(30)]) {
      expect([(await site.get(`/history/${id}`)).status, (await site.post(`/history/${id}/undo`)).status]).toEqual([
        404, 404,
      ]);
    }
  });
});

test('with history off its pages are not found, and a read-only site shows them empty', async () => {
  const path = await sqlite.create(SHOP);
  const off = await openSite(path);
  const readOnly = await openSite(path, { history: true, database: { readOnly: true } });
  for (const url of ['/history', '/data/teams/1/history']) {
    expect([(await off.get(url)).status, (await readOnly.get(url)).status]).toEqual([404, 200]);
  }
});

class Account extends BreadModel {}

class AccountManager extends BreadManager {
  tableName = 'accounts';
  fetchClass = Account;
  properties = {
    id: { type: 'int', primary: true },
    name: { type: 'text', update: true },
    owner: { type: 'text', update: true },
    pay: { type: 'text', update: true },
    password: { type: 'password', update: true },
  };

  getVisibleRows(user) {
    return user.role === 'admin' ? null : { owner: user.name };
  }

  getFieldAccess(user) {
    return user.role === 'admin' ? {} : { pay: 'hidden' };
  }
}

describe.each(engines)('rules on $name', (engine) => {
  async function office() {
    const roles = { ann: 'admin', bo: 'editor', cy: 'viewer', di: 'stranger' };
    const site = await openSite(
      engine.create(`create table accounts (id SERIAL_KEY, name text, owner text, pay text, password text, extra text);
        insert into accounts (name, owner, pay, extra) values ('Mine', 'bo', 'SECRET1', 'UNMAPPED'), ('SECRET2', 'ann', '1', null), ('Cys', 'cy', '1', null)`),
      {
        history: true,
        database: { managers: [AccountManager] },
        authenticate: ({ headers }) => ({ name: headers.user, role: roles[headers.user] }),
      },
    );
    const read = async (user) => {
      const urls = ['/history', '/data/Account/1/history', ...[1, 2, 3, 4, 5].map((id) => `/history/${id}`)];
      return (await Promise.all(urls.map((url) => site.get(url, { user })))).map((visit) => visit.body).join();
    };
    return {
      site,
      db: site.db,
      read,
      undo: async (user, id) => (await site.post(`/history/${id}/undo`, {}, { user })).status,
    };
  }

  test('hashes, hidden fields, unmapped columns and the rows of others are not shown, also once deleted', async () => {
    const { site, db, read } = await office();
    await edit(db, 'Account', 1, { password: 'correct horse', name: 'Still mine' });
    await edit(db, 'Account', 1, { pay: 'SECRET3' });
    await edit(db, 'Account', 2, { name: 'SECRET4' });
    await db.manager('Account').delete(2);
    const hash = String(await db.connection.fetchValue('select password from accounts where id = 1'));
    expect(lines(await site.get('/history', { user: 'bo' }))).toEqual(['Edited Account Still mine · Name, Password']);
    expect(await read('bo')).not.toContain('SECRET');
    expect(await read('di')).not.toMatch(/SECRET|mine/i);
    await db.manager('Account').delete(1);
    const all = await read('ann');
    for (const n of [1, 2, 3, 4]) expect(all).toContain(`SECRET${n}`);
    expect(all).not.toContain(hash.slice(-20, -4));
    expect(all).not.toContain('UNMAPPED');
  });

  test('an undo needs leave for each model, field and row that it writes', async () => {
    const { db, undo } = await office();
    await edit(db, 'Account', 3, { name: 'A viewer’s' });
    await edit(db, 'Account', 1, { pay: 'more' });
    await edit(db, 'Account', 2, { owner: 'bo' });
    await db.manager('Account').delete(3);
    const before = await dump(db);
    expect([await undo('cy', 1), await undo('bo', 2), await undo('bo', 3), await undo('bo', 4)]).toEqual([
      403, 403, 403, 403,
    ]);
    await db.manager('Account').delete(1);
    expect(await undo('bo', await db.connection.fetchValue('select max(id) from _bread_changes'))).toBe(303);
    expect(await dump(db)).toEqual(before);
    expect(await db.connection.fetchValue('select user_name from _bread_changes where undoes is not null')).toBe('bo');
  });
});
