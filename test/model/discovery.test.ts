import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bindStored } from '../../app/db/values.js';
import { QueryError } from '../../app/model/index.js';
import { engines, postgres, sqlite } from '../support/engines.js';
import { createLibrary, declare, open, pluck, problems, TagManager } from './library.js';

describe.each(engines)('discovery on $name', (engine) => {
  it('adds the tables that have no manager, with their parents, children and links', async () => {
    const { db } = await open(await createLibrary(engine), { discover: true, managers: [TagManager] });
    expect(db.mappings.map((mapping) => mapping.name)).toEqual([
      'authors',
      'book_tags',
      'books',
      'notes',
      'profiles',
      'Tag',
    ]);
    const book: any = await db.manager('books').get(1, { with: ['author.profiles', 'editor', 'tags'] });
    expect([book.getTitle(), book.editor.name, pluck(book.author.profiles), pluck(book.tags, 'name')]).toEqual([
      'Alps',
      'Bo',
      [1],
      ['new', 'old'],
    ]);
    expect(pluck(await db.manager('books').getAvailableFilters(), 'name')).toEqual(['author_id', 'editor_id']);
  });

  it('offers only declared tables unless asked', async () => {
    const { db } = await open(await createLibrary(engine), { managers: [TagManager] });
    expect(() => db.manager('books')).toThrow('There is no model');
  });

  it('handles any name, defaults, generated columns, choices and views', async () => {
    const { db } = await open(
      await engine.create(`create table "odd ""x"".y" (id SERIAL_KEY, "a.b" integer default 4, "getId" text, "__proto__" text, "constructor" text,
        "toString" text, "7" text, twice integer generated always as ("a.b" * 2) stored, size text check (size in ('s', 'm')));
        create view seen as select id from "odd ""x"".y"`),
    );
    const manager = db.manager('odd "x".y');
    expect(await problems(manager.add({ size: 'xl', twice: 1 }))).toEqual({
      size: 'Choose one of: s, m.',
      twice: 'This field cannot be changed.',
    });
    const record = await manager.add({ column_getId: 'kept', 7: 'seven' });
    expect([record.getId(), record['a.b'], record.twice, record.column_getId, record[7], record.toString]).toEqual([
      1,
      4,
      8,
      'kept',
      'seven',
      null,
    ]);
    expect((await manager.copy(1, { 'a.b': 5 })).twice).toBe(10);
    expect(await db.manager('seen').count()).toBe(2);
    await expect(db.manager('seen').add({})).rejects.toThrow('A view is read-only.');
  });

  it('reaches every row through its key in a URL, and an edit changes that row alone', async () => {
    const { db, rows } = await open(
      await engine.create('create table t (a text, b BYTES, c bigint, label text, primary key (a, b, c))'),
    );
    const manager = db.manager('t');
    const text = fc.oneof(
      fc.constantFrom('', 'add', '-', '..', '7', '007', '~n', 'a,b', ' '),
      fc.string({ unit: 'grapheme' }),
    );
    const keys = fc.sample(fc.tuple(text, fc.uint8Array({ maxLength: 3 }), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)), {
      seed: 3,
      numRuns: 40,
    });
    await db.transaction(async () => {
      for (const key of keys)
        await db.connection.perform('insert into t (a, b, c) values (?) on conflict do nothing', [key]);
      for (const listed of await manager.getList()) {
        const id = manager.mapping.idOf(listed);
        expect(new URL(`http://host/${id}`).pathname).toBe(`/${id}`);
        await manager.update(Object.assign(await manager.get(manager.mapping.decodeKey(id)), { label: id }));
      }
    });
    expect((await manager.getList()).filter((record) => record.label !== manager.mapping.idOf(record))).toEqual([]);
    expect((await rows('select label from t')).length).toBeGreaterThan(35);
  });

  it('follows a change of the schema, and says when a declared manager no longer fits', async () => {
    const target = await engine.create('create table t (id integer primary key, a text)');
    const { db } = await open(target, { discover: true, managers: [declare('T', 't', { id: 'int', a: 'text' })] });
    await db.connection.performScript('create table u (id integer primary key); alter table t drop column a');
    expect([await db.refresh(true), await db.refresh(true), await db.manager('u').count()]).toEqual([true, false, 0]);
    await expect(db.manager('T').getList()).rejects.toThrow('no column "a"');
  });

  it('accepts no write when read-only', async () => {
    const { db } = await open(await createLibrary(engine), { discover: true, readOnly: true });
    await expect(db.manager('tags').add({ name: 'x' })).rejects.toThrow('read-only');
    await expect(db.manager('notes').delete(1)).rejects.toThrow('read-only');
  });
});

describe('discovery of what only SQLite has', () => {
  it('edits one of two twins and a row with a NULL key, keeping untouched values and storage classes', async () => {
    const { db, rows } = await open(
      await sqlite.create(
        'create table twins (a, n integer, d date, label text); create table k (code text primary key, label text)',
      ),
    );
    const odd = [7, 'many', 20240331n].map(bindStored);
    await db.connection.perform("insert into twins values (:odd, 'x'), (:odd, 'x')", { odd });
    await rows("insert into k values (null, 'x'), (null, 'x')");
    for (const name of ['twins', 'k']) {
      const manager = db.manager(name);
      await manager.update(Object.assign((await manager.getList())[1], { label: 'y' }));
      expect(await rows(`select label from ${name} order by rowid`)).toEqual([['x'], ['y']]);
    }
    await db.manager('twins').copy(2, { d: '2025-01-02' });
    expect(await rows('select typeof(a), n, d from twins where rowid > 1')).toEqual([
      ['real', 'many', 20240331],
      ['real', 'many', 20250102],
    ]);
  });

  it('keeps a broken view to itself, and searches through a full-text index', async () => {
    const { db, statements } = await open(
      await sqlite.create(`create table gone (n); create view broken as select n from gone; drop table gone;
        create table posts (id integer primary key, body text); insert into posts values (1, 'red apples'), (2, 'bored');
        create virtual table finder using fts5(body, content='posts', content_rowid='id'); insert into finder (finder) values ('rebuild')`),
    );
    await expect(db.manager('broken').getList()).rejects.toThrow('no such table');
    const ran = await statements(async () =>
      expect(pluck(await db.manager('posts').getList({ search: 'red' }))).toEqual([1]),
    );
    expect(ran[0]).toContain('"finder"');
    expect(await db.manager('finder').count()).toBe(2);
  });
});

describe('discovery of what only PostgreSQL has', () => {
  const SCHEMA = `create type mood as enum ('sad', 'fine'); create domain even as integer check (value % 2 = 0);
    create table kinds (id integer generated always as identity primary key, mood mood, pair even, tags text[], code varchar(3),
      other varchar(3), price numeric(4, 2), at timestamptz, doc json, spot point, label text);
    create table hosts (ip inet primary key); create table keyless (n integer); create table coded (code text not null unique, n integer);
    create table paid (id serial primary key, n integer); create table paid_old () inherits (paid);
    create rule old as on insert to paid where new.n < 0 do instead insert into paid_old values (default, new.n)`;

  it('keeps every untouched value through an edit and a copy', async () => {
    const { db, rows } = await open(await postgres.create(SCHEMA));
    await rows(
      `insert into kinds (mood, tags, at, doc, spot) values ('sad', '{a,"b c"}', '2024-01-01 10:00:00.123456+02', '{"n":  1.0}', '(1,2)')`,
    );
    const kinds = db.manager('kinds');
    await kinds.update(Object.assign(await kinds.get(1), { label: 'x' }));
    await kinds.copy(1);
    const row = ['sad', '{a,"b c"}', '2024-01-01 08:00:00.123456+00', '{"n":  1.0}', '(1,2)', 'x'];
    expect(await rows('select mood, tags, at, doc, spot, label from kinds')).toEqual([row, row]);
    for (const name of ['mood', 'tags', 'at', 'doc', 'spot']) {
      const options = { orderBy: { [name]: 'asc' as const }, size: 1, preview: true };
      const { next } = await kinds.getPage(options);
      expect(pluck((await kinds.getPage({ ...options, cursor: next })).records)).toEqual([2]);
    }
  });

  it('names the field whose value its column cannot hold', async () => {
    const kinds = (await open(await postgres.create(SCHEMA))).db.manager('kinds');
    for (const [name, value] of Object.entries({ pair: 3, tags: '{a', code: 'long', price: '100', label: 'a\0' })) {
      expect(Object.keys(await problems(kinds.add({ other: '😀😀😀', [name]: value })))).toEqual([name]);
    }
    await expect(kinds.getList({ where: { tags: '{a' } })).rejects.toThrow(QueryError);
  });

  it('finds no row for a key that its type cannot read', async () => {
    const { db } = await open(await postgres.create(SCHEMA));
    expect(await db.manager('hosts').get('nonsense')).toBeNull();
  });

  it('edits by a unique column where there is no primary key, and says why it cannot otherwise', async () => {
    const { db } = await open(await postgres.create(SCHEMA));
    expect((await db.manager('coded').add({ code: 'a' })).getId()).toBe('a');
    await expect(db.manager('keyless').add({ n: 1 })).rejects.toThrow('it has no key');
  });

  it('inserts where rules redirect rows, and where the key is always generated', async () => {
    const { db } = await open(await postgres.create(SCHEMA));
    expect([await db.manager('paid').add({ n: 1 }), await db.manager('paid').add({ n: -1 })]).toMatchObject([
      { n: 1 },
      { n: -1 },
    ]);
    await db.manager('paid').addMany([{ n: 2 }, { n: 3 }]);
    expect(await db.manager('paid').count()).toBe(4);
    await db.manager('kinds').addMany([{ id: 5 }]);
    expect((await db.manager('kinds').add({})).id).toBe(6);
  });
});
