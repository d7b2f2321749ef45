import { describe, expect, test } from 'vitest';
import { engines, postgres, sqlite } from '../support/engines.js';
import { dump, edit, openShop, SHOP } from './shop.js';

/** Undoing gives the rows as they were, undoing that gives them as they became, and so on. */
async function expectReversible(shop, act) {
  const states = [await dump(shop.db)];
  let change = await act();
  states.push(await dump(shop.db));
  expect(states[1]).not.toEqual(states[0]);
  for (const state of [0, 1, 0]) {
    change = await shop.undo(change);
    expect(await dump(shop.db)).toStrictEqual(states[state]);
  }
}

async function expectRefusal(shop, change, reason) {
  const before = await dump(shop.db);
  await expect(shop.undo(change)).rejects.toThrow(reason);
  expect(await dump(shop.db)).toStrictEqual(before);
}

describe.each(engines)('$name', (engine) => {
  test('adds, edits, key changes and deletes with children, links and released rows are reversible', async () => {
    const shop = await openShop(engine);
    await expectReversible(shop, () => shop.remove('teams', 1));
    await expectReversible(shop, () => shop.edit('teams', 1, { city: null, logo: Buffer.from([0, 255]) }));
    await expectReversible(shop, () => shop.edit('codes', 'a', { code: 'b/,', label: 'x' }));
    await expectReversible(shop, () =>
      shop.add(
        'tags',
        Array.from({ length: 300 }, (_, n) => ({ name: `t${n}` })),
      ),
    );
    await expectReversible(shop, () =>
      shop.change(async () => {
        await shop.add('teams', { id: 9, name: 'New' });
        await edit(shop.db, 'players', 1, { team_id: 9 });
        await edit(shop.db, 'teams', 9, { name: 'Newer' });
        await shop.remove('teams', 1);
        await edit(shop.db, 'teams', 9, { name: 'Reds' });
      }),
    );
  });

  test('rows that refer to each other in cycles come back', async () => {
    const shop = await openShop(
      engine,
      `
      create table nodes (id SERIAL_KEY, parent integer references nodes on delete cascade, friend integer references nodes on delete cascade);
      insert into nodes (parent) values (null), (1), (1), (2);
      update nodes set friend = 5 - id;
      update nodes set parent = 4 where id = 1;`,
    );
    await expectReversible(shop, () => shop.remove('nodes', 1));
  });

  test('rows that were added before the rows they refer to are removed', async () => {
    const shop = await openShop(
      engine,
      `create table nodes (
      id SERIAL_KEY, next integer not null references nodes on delete cascade deferrable initially deferred)`,
    );
    await expectReversible(shop, () =>
      shop.change(async () => {
        await shop.add('nodes', { id: 1, next: 2 });
        await shop.add('nodes', { id: 5, next: 5 });
        await shop.edit('nodes', 5, { next: 1 });
        await shop.add('nodes', { id: 2, next: 1 });
      }),
    );
  });

  test('a later edit of another field stands, and one of the same field stops the undo', async () => {
    const shop = await openShop(engine);
    const name = await shop.edit('teams', 1, { name: 'Pinks' });
    const city = await shop.edit('teams', 1, { city: 'Bergen' });
    const again = await shop.edit('teams', 1, { city: 'Bodø' });
    await shop.undo(name);
    expect(await shop.value('select name || city from teams where id = 1')).toBe('RedsBodø');
    await expectRefusal(shop, name, 'undone already');
    await expectRefusal(shop, city, '“Reds” has been changed since: City.');
    await shop.undo(again);
    await shop.undo(city);
    expect(await shop.value('select city from teams where id = 1')).toBe('Oslo');
  });

  test('an add is not undone over children, references or edits that came since', async () => {
    const shop = await openShop(engine);
    const added = await shop.add('teams', { id: 9, name: 'New' });
    for (const model of ['players', 'fans']) {
      const child = await shop.add(model, { name: 'Flo', team_id: 9 });
      await expectRefusal(shop, added, new RegExp(`“New” cannot be removed, because ${model}`, 'i'));
      await shop.undo(child);
    }
    await shop.db.connection.perform("update teams set city = 'Outside' where id = 9");
    await expectRefusal(shop, added, 'changed since: City');
  });

  test('a delete is not undone when its parent has gone or its unique value is taken', async () => {
    const shop = await openShop(engine);
    const player = await shop.remove('players', 1);
    const team = await shop.remove('teams', 1);
    await expectRefusal(shop, player, '“Ann” would refer to a record that is not there');
    await shop.add('teams', { name: 'Reds' });
    await expectRefusal(shop, team, 'same key or unique value');
  });

  test('an edit is undone on the record that came back, but not on another that took its key', async () => {
    const shop = await openShop(engine);
    const edited = await shop.edit('codes', 'a', { label: 'same' });
    const deleted = await shop.remove('codes', 'a');
    const other = await shop.add('codes', { code: 'a', label: 'same' });
    await expectRefusal(shop, edited, 'has since been deleted');
    await shop.undo(other);
    await shop.undo(deleted);
    await shop.undo(edited);
    expect(await shop.value('select label from codes')).toBe('first');
  });

  test('a new column is no obstacle, and a dropped column or table is', async () => {
    const shop = await openShop(engine);
    const [fan, player, code] = [
      await shop.remove('fans', 1),
      await shop.remove('players', 1),
      await shop.remove('codes', 'a'),
    ];
    await shop.db.connection.performScript(
      'alter table fans add age integer default 3; alter table players drop name; drop table codes',
    );
    await shop.db.refresh(true);
    await shop.undo(fan);
    expect(await shop.value('select age from fans where id = 1')).toBe(3);
    await expectRefusal(shop, player, 'no longer there');
    await expectRefusal(shop, code, 'no longer there');
  });

  test('of several undos at once, one is carried out', async () => {
    const shop = await openShop(engine);
    const change = await shop.remove('teams', 1);
    const results = await Promise.allSettled([1, 2, 3].map(() => shop.undo(change)));
    const reasons = results.flatMap((one) => (one.status === 'rejected' ? one.reason.message : []));
    expect(reasons).toEqual(Array(2).fill('This change has been undone already.'));
  });

  const trigger = (name, event, table, statement) =>
    engine === sqlite
      ? `create trigger ${name} after ${event} on ${table} begin ${statement}; end;`
      : `create function ${name}() returns trigger language plpgsql as $$ begin ${statement}; return null; end $$;
         create trigger ${name} after ${event} on ${table} for each row execute function ${name}();`;

  test('a column that a trigger stamps is no conflict', async () => {
    const shop = await openShop(
      engine,
      `${SHOP} alter table teams add version integer default 0;
      ${trigger('stamp', 'update of name, city', 'teams', 'update teams set version = old.version + 1 where id = new.id')}`,
    );
    const added = await shop.add('teams', { id: 9, name: 'New' });
    const name = await shop.edit('teams', 9, { name: 'Newer' });
    const city = await shop.edit('teams', 9, { city: 'Bergen' });
    for (const change of [name, city, added]) await shop.undo(change);
    expect(await shop.value('select count(*) from teams')).toBe(2);
  });

  test('a column that a trigger stamped when a delete released its row is no conflict', async () => {
    const shop = await openShop(
      engine,
      `${SHOP} alter table fans add version integer default 0;
      ${trigger('stamp', 'update of name, team_id', 'fans', 'update fans set version = old.version + 1 where id = new.id')}`,
    );
    const deleted = await shop.remove('teams', 1);
    await shop.edit('fans', 1, { name: 'Dee' });
    await shop.undo(deleted);
    expect(await shop.value("select team_id from fans where name = 'Dee'")).toBe(1);
  });

  test('a count that a trigger keeps is not doubled by restored children', async () => {
    const shop = await openShop(
      engine,
      `${SHOP} alter table teams add size integer default 2;
      ${trigger('grow', 'insert', 'players', 'update teams set size = size + 1 where id = new.team_id')}`,
    );
    const before = await dump(shop.db);
    await shop.undo(await shop.remove('teams', 1));
    expect(await dump(shop.db)).toEqual(before);
  });
});

test('SQLite values keep their storage class, and rows their numbers', async () => {
  const shop = await openShop(
    sqlite,
    `
    create table boxes (id integer primary key, name text, twice as (id * 2));
    create table things (box references boxes on delete cascade, value, at date);
    create table pairs (a, b, box references boxes on delete cascade, primary key (a, b)) without rowid;
    insert into boxes values (1, 'one'), (9223372036854775807, 'big');
    insert into things (rowid, box, value, at) values (3, 1, 7, 'soon'), (8, 1, 7.0, 5), (9, 1, '7', x'00'), (20, 1, x'', null),
      (21, 1, -9223372036854775808, 1e999), (22, 1, 'a' || char(0) || 'b', 0.30000000000000004), (23, 1, 7, 'soon');
    insert into pairs values (7, x'07', 1), ('7', 1.5, 1);`,
  );
  await expectReversible(shop, () => shop.remove('boxes', 1));
  await expectReversible(shop, () => shop.remove('boxes', 2n ** 63n - 1n));
  await expectReversible(shop, () => shop.edit('things', 8, { value: 'text', at: '2020-01-01' }));
});

test('SQLite text that is not valid UTF-8 comes back as the same bytes', async () => {
  const shop = await openShop(
    sqlite,
    `create table words (word text primary key, note text);
    insert into words values (cast(x'63e9' as text), cast(x'ff41' as text)), ('ok', cast(x'e941' as text))`,
  );
  const bytes = () => shop.db.connection.fetchColumn('select hex(word) || hex(note) from words order by rowid');
  await shop.undo(await shop.edit('words', 'ok', { note: 'mended' }));
  await shop.undo(
    await shop.change(async () => {
      for (const word of await shop.db.manager('words').getList()) await shop.db.manager('words').delete(word);
    }),
  );
  expect(await bytes()).toEqual(['63E9FF41', '6F6BE941']);
});

test('a row with no key comes back under a new number if its own is taken', async () => {
  const shop = await openShop(sqlite, "create table notes (text text, n int); insert into notes values ('mine', 1)");
  const change = await shop.change(async () => {
    await shop.edit('notes', 1, { n: 2 });
    await shop.remove('notes', 1);
  });
  await shop.add('notes', { text: 'other', n: 2 });
  await shop.undo(change);
  expect((await dump(shop.db)).notes).toEqual([
    ['mine', 1n, 2n],
    ['other', 2n, 1n],
  ]);
});

test('PostgreSQL rows keep identity keys and values of any type', async () => {
  const shop = await openShop(
    postgres,
    `
    create table things (id bigint generated always as identity primary key, n numeric, f float8, r real, ok boolean,
      at timestamptz, doc json, list text[], span interval, twice numeric generated always as (n * 2) stored);
    insert into things (n, f, r, ok, at, doc, list, span) values
      (1.500, 0.30000000000000004, 'NaN', true, '2020-01-01 10:00:00.123456+02', '{"a": 1,  "a": 2}', '{"x,y",NULL}', '1 mon 2 s');`,
  );
  await expectReversible(shop, () => shop.remove('things', 1));
  await shop.add('things', { ok: false });
  expect(await shop.value('select max(id) from things')).toBe(2);
});
