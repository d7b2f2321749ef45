import { describe, expect, test } from 'vitest';
import { pruneHistory } from '../../app/history/pruneHistory.js';
import { recordChange } from '../../app/history/recordChange.js';
import { rowToText, textToRow } from '../../app/history/rowText.js';
import { BreadDatabase } from '../../app/model/BreadDatabase.js';
import { Store } from '../../app/store/Store.js';
import { runCli } from '../support/cli.js';
import { engines, sqlite } from '../support/engines.js';
import { edit, openShop, SHOP } from './shop.js';

test('every kind of stored value survives its text', () => {
  const values = [
    null,
    7n,
    7,
    '7',
    '',
    2n ** 63n - 1n,
    -(2n ** 63n),
    0.1 + 0.2,
    -0,
    5e-324,
    -Infinity,
    'a\0"😀',
    Buffer.from([0, 255]),
    Buffer.alloc(0),
  ];
  const row = new Map(values.map((value, at) => [at === 0 ? '__proto__' : `"${at}`, value]));
  expect(textToRow(rowToText(row))).toStrictEqual(row);
});

describe.each(engines)('$name', (engine) => {
  test('an edit records who, when and only the changed columns, and keeps them out of the query log', async () => {
    const { db } = await openShop(engine);
    const start = Date.now();
    db.connection.logQueries();
    await db.actAs({ name: 'ann', role: 'admin' }, () => edit(db, 'teams', 1, { city: 'Bergen' }));
    expect(JSON.stringify(db.connection.getQueries(), (_, one) => (typeof one === 'bigint' ? 0 : one))).not.toContain(
      'Oslo',
    );
    const [row, ...rest] = await db.connection.fetchAll(
      'select * from _bread_writes w join _bread_changes c on c.id = change_id',
    );
    expect(rest).toEqual([]);
    expect(row).toMatchObject({
      user_name: 'ann',
      record_key: '1',
      before: '{"city":"Oslo"}',
      after: '{"city":"Bergen"}',
    });
    expect(row?.at).toBeGreaterThanOrEqual(start);
  });

  test('a transaction is one change, less its savepoints that roll back', async () => {
    const { db, change } = await openShop(engine);
    const abandon = (city) =>
      expect(
        db.transaction(async () => {
          await edit(db, 'teams', 2, { city });
          throw new Error('no');
        }),
      ).rejects.toThrow('no');
    expect(await change(() => abandon('Lost'))).toBeNull();
    await abandon('Lost too');
    const id = await change(async () => {
      await abandon('First');
      await edit(db, 'teams', 1, { city: 'Kept' });
      await abandon('Middle');
      await edit(db, 'teams', 2, { city: 'Also' });
    });
    expect(await db.connection.fetchColumn('select id from _bread_changes')).toEqual([Number(id)]);
    expect(await db.connection.fetchArrays('select change_id, after from _bread_writes order by id')).toEqual([
      [Number(id), '{"city":"Kept"}'],
      [Number(id), '{"city":"Also"}'],
    ]);
    expect(await db.connection.fetchColumn('select writes from _bread_tallies')).toEqual([2]);
  });

  test('transactions side by side are separate changes', async () => {
    const { edit: change } = await openShop(engine);
    expect(new Set(await Promise.all([1, 2].map((id) => change('teams', id, { city: 'X' })))).size).toBe(2);
  });

  test('with history off there is no change and no table', async () => {
    const db = await BreadDatabase.open(await engine.create(SHOP), { discover: true });
    expect((await recordChange(db, () => edit(db, 'teams', 1, { city: 'X' }))).change).toBeNull();
    expect((await Store.of(db.connection).state()).exists).toBe(false);
    await db.close();
  });

  test('pruning removes old changes whole, and their numbers are not used again', async () => {
    const shop = await openShop(engine);
    const store = Store.of(shop.db.connection);
    const old = await shop.remove('teams', 1);
    await shop.db.connection.perform('update _bread_changes set at = 5');
    const recent = await shop.edit('teams', 2, { city: 'X' });
    expect(await pruneHistory(store, 1000)).toBe(1);
    await expect(shop.undo(old)).rejects.toThrow('not in the history');
    expect(await shop.value('select count(*) from _bread_writes')).toBe(1);
    expect(await pruneHistory(store, Date.now() + 1)).toBe(1);
    expect(Number(await shop.edit('teams', 2, { city: 'Y' }))).toBeGreaterThan(Number(recent));
    await expect(shop.undo(recent)).rejects.toThrow('not in the history');
  });
});

test('the prune command keeps the days that it is told to', async () => {
  const path = await sqlite.create(SHOP);
  const shop = await openShop({ ...sqlite, create: async () => path });
  await shop.edit('teams', 1, { city: 'Old' });
  await shop.db.connection.perform(`update _bread_changes set at = at - ${31 * 86_400_000}`);
  await shop.edit('teams', 1, { city: 'New' });
  const prune = (...flags) => runCli(['history', 'prune', '--db', path, ...flags]);
  expect((await prune('--keep-days', '30', '--dry-run')).stdout).toContain('Would remove 1 change.');
  expect((await prune('--keep-days', '-1')).stderr).toContain('whole number');
  expect((await prune('--keep-days', '30')).stdout).toContain('Removed 1 change.');
  expect(await shop.db.connection.fetchColumn('select after from _bread_writes')).toEqual(['{"city":"New"}']);
});
