import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Connection } from '../../app/db/Connection.js';
import { migrate } from '../../app/store/migrate.js';
import { MIGRATIONS } from '../../app/store/migrations.js';
import { SavedViews } from '../../app/store/SavedViews.js';
import { Store } from '../../app/store/Store.js';
import { engines } from '../support/engines.js';

function open(target, options = {}) {
  const connection = new Connection(target, options);
  onTestFinished(() => connection.close());
  return Store.of(connection);
}

async function tables({ connection: { session } }) {
  return (await session.engine.readSchema(session.ask, undefined)).map(({ name, hidden }) => ({ name, hidden }));
}

describe.each(engines)('our tables on $name', (engine) => {
  const create = () => engine.create('create table notes (id SERIAL_KEY, body text)');

  it('are not added by looking for them, and are hidden once added', async () => {
    const store = open(await create());
    expect(await store.state()).toEqual({ exists: false, signIn: false, secret: null });
    await store.once('form', async () => '/done');
    expect(await tables(store)).toEqual([{ name: 'notes', hidden: false }]);
    await store.create();
    expect(await store.state()).toMatchObject({ exists: true, signIn: false });
    expect((await tables(store)).filter((table) => !table.hidden)).toEqual([{ name: 'notes', hidden: false }]);
  });

  it('are made once when several connections start together', async () => {
    const target = await create();
    const stores = [1, 2, 3, 4].map(() => open(target));
    await Promise.all(stores.map((store) => store.create()));
    const secrets = await Promise.all(stores.map(async (store) => (await store.state()).secret));
    expect(new Set(secrets).size).toBe(1);
    expect(secrets[0]).toHaveLength(43);
  });

  it('are noticed when another connection adds them', async () => {
    const target = await create();
    const store = open(target);
    await store.state();
    await store.state();
    await open(target).create();
    await vi.waitFor(async () => expect((await store.state()).exists).toBe(true));
  });

  it('take each later migration once, and an older program then refuses them', async () => {
    const target = await create();
    await open(target).create();
    const next = [...MIGRATIONS, (connection) => connection.performScript('alter table _bread_users add email text')];
    await Promise.all([1, 2, 3].map(() => migrate(open(target).connection, next)));
    expect(await open(target).connection.fetchAll('select email from _bread_users')).toEqual([]);
    await expect(open(target).state()).rejects.toThrow(/format 2, .* up to 1\. Upgrade bread-admin/);
    await expect(open(target).create()).rejects.toThrow(/format 2/);
  });

  it('stay as they were when a migration fails', async () => {
    const store = open(await create());
    const failing = [...MIGRATIONS, () => Promise.reject(new Error('half way'))];
    await expect(migrate(store.connection, failing)).rejects.toThrow('half way');
    expect(await tables(store)).toHaveLength(1);
  });

  describe.each([
    { where: 'in memory', shared: false },
    { where: 'in a table, across connections', shared: true },
  ])('once, $where', ({ shared }) => {
    async function setUp() {
      const target = await create();
      const first = open(target);
      if (shared) await first.create();
      const add = (store, token, fail = false) =>
        store.once(token, async () => {
          const id = await store.connection.fetchValue("insert into notes (body) values ('x') returning id");
          if (fail) throw new Error('invalid');
          return `/notes/${id}`;
        });
      const count = () => first.connection.fetchValue('select count(*) from notes');
      return { first, second: shared ? open(target) : first, add, count };
    }

    it('gives every repeat the first result', async () => {
      const { first, second, add, count } = await setUp();
      const results = await Promise.all([first, second, first, second].map((store) => add(store, 'a')));
      expect([...results, await add(second, 'a')]).toEqual(Array(5).fill('/notes/1'));
      expect(await add(second, 'b')).toBe('/notes/2');
      expect(await count()).toBe(2);
    });

    it('rolls failed work back and frees its token', async () => {
      const { first, second, add, count } = await setUp();
      await expect(add(first, 'a', true)).rejects.toThrow('invalid');
      expect(await count()).toBe(0);
      await add(second, 'a');
      expect(await count()).toBe(1);
    });
  });

  it('keep saved views apart by user and model, and replace one of the same name', async () => {
    const store = open(await create());
    const views = new SavedViews(store);
    await expect(views.save(null, 'notes', { name: 'Mine', query: '' })).rejects.toThrow('once history or sign-in');
    await store.create();
    await views.save('ann', 'notes', { name: 'Mine', query: 'q=a' });
    await views.save('ann', 'notes', { name: ' Mine ', query: 'q=b' });
    await views.save('ann', 'other', { name: 'Other', query: '' });
    await views.remove('bob', 'notes', 'Mine');
    expect(await views.list('ann', 'notes')).toEqual([{ name: 'Mine', query: 'q=b' }]);
    expect(await views.list(null, 'notes')).toEqual([]);
    await expect(views.save('ann', 'notes', { name: ' ', query: '' })).rejects.toThrow('Give the view a name');
    await views.remove('ann', 'notes', 'Mine');
    expect(await views.list('ann', 'notes')).toEqual([]);
  });
});
