import { describe, expect, it } from 'vitest';
import { NotFoundError, QueryError } from '../../app/model/index.js';
import { failure } from '../db/connect.js';
import { engines } from '../support/engines.js';
import { Author, BookManager, createLibrary, declare, open, openLibrary, pluck, problems } from './library.js';

describe.each(engines)('easy mistakes on $name', (engine) => {
  it('refuses a record of another model, and does not take its key for one of its own', async () => {
    const { authors, books, tags, rows } = await openLibrary(engine);
    const author: any = await authors.get(3);
    const wrong = /takes records of Tag, and was given one of Author/;
    await expect(tags.delete(author)).rejects.toThrow(wrong);
    await expect(tags.get(author)).rejects.toThrow(wrong);
    await expect(tags.update(Object.assign(author, { name: 'Di' }))).rejects.toThrow(wrong);
    await expect(tags.add(Object.assign(new Author(), { name: 'Di' }))).rejects.toThrow(wrong);
    await expect(tags.load([author], ['books'] as any)).rejects.toThrow(wrong);
    await expect(tags.update({ id: 1, name: 'Di' } as any)).rejects.toThrow('was given a plain value');
    const book = await books.get(1, { with: ['tags'] });
    book.tags.push(author);
    await expect(books.persist(book)).rejects.toThrow(wrong);
    expect(await rows('select name from tags order by id')).toEqual([['new'], ['old'], ['rare']]);
  });

  it('refuses a condition that was given without its where, and does not match every row', async () => {
    const { tags } = await openLibrary(engine);
    for (const method of ['count', 'getList', 'getPage']) {
      await expect(tags[method]({ name: 'new' })).rejects.toThrow('where: { name: ... }');
    }
  });

  it('writes the right row and column for a record that was read before the schema changed', async () => {
    const { db, rows } = await open(
      await engine.create(`create table t (spare integer, id integer primary key, a text, b text);
        insert into t values (2, 1, 'a1', 'b1'), (1, 2, 'a2', 'b2')`),
    );
    const [first, second] = await db.manager('t').getList();
    await db.connection.performScript('alter table t drop column spare');
    await db.refresh(true);
    await db.manager('t').update(Object.assign(first, { b: 'changed' }));
    await db.manager('t').delete(second);
    expect(await rows('select * from t')).toEqual([[1, 'a1', 'changed']]);
  });

  it('does not take a record that it deleted for the row that has its key now', async () => {
    const { db, rows } = await open(await engine.create('create table t (id integer primary key, a text)'));
    const manager = db.manager('t');
    const gone = await manager.add({ id: 1 });
    await manager.delete(gone);
    await manager.add({ id: 1 });
    await expect(manager.delete(gone)).rejects.toThrow(NotFoundError);
    await expect(manager.update(Object.assign(gone, { a: 'x' }))).rejects.toThrow(NotFoundError);
    expect(await rows('select * from t')).toEqual([[1, null]]);
  });

  it('suggests no hidden property for a misspelt one', async () => {
    class Guarded extends BookManager {
      override getFieldAccess = () => ({ price: 'hidden' as const });
    }
    const { db, books } = await openLibrary(engine, Guarded);
    const misspelt: any = { pric: '1' };
    for (const attempt of [() => books.count({ where: misspelt }), () => books.add(misspelt)]) {
      expect((await failure(attempt())).message).toContain('"price"');
      expect((await failure(db.actAs<Promise<unknown>>({ name: 'x', role: 'y' }, attempt))).message).not.toContain(
        'price',
      );
    }
  });

  it('copies a value whose change is undefined', async () => {
    const { books } = await openLibrary(engine);
    expect((await books.copy(1, { price: undefined })).price).toBe('0.10');
  });

  it('refuses an undefined condition under every operator, and in getBy', async () => {
    const { books } = await openLibrary(engine);
    for (const operator of ['eq', 'ne', 'lt', 'in', 'contains', 'startswith', 'isnull']) {
      await expect(books.count({ where: { title: { [operator]: undefined } } }), operator).rejects.toThrow(QueryError);
    }
    await expect(books.getBy(undefined as any)).rejects.toThrow(QueryError);
    expect((await books.get(1, { with: { tags: false } as any }))?.tags).toBeUndefined();
  });

  it('does not take the text "false" for true, or blank text for 0', async () => {
    const { db } = await open(
      await engine.create(
        'create table t (id integer primary key, done boolean); insert into t values (0, true), (1, false)',
      ),
    );
    expect(pluck(await db.manager('t').getList({ where: { done: 'false' } }))).toEqual([1]);
    await expect(db.manager('t').count({ where: { done: 'perhaps' } })).rejects.toThrow(QueryError);
    await expect(db.manager('t').count({ where: { id: '' } })).rejects.toThrow(QueryError);
  });

  it('keeps a type value that no class is registered for, when adding and copying', async () => {
    const { books } = await openLibrary(engine);
    expect((await books.add({ title: 'Mag', kind: 'magazine' })).kind).toBe('magazine');
    expect((await books.copy(4)).kind).toBe('Object');
  });

  it('saves the related records that addMany and copy are given', async () => {
    const { authors, books, tags, rows } = await openLibrary(engine);
    const [author, rare] = [await authors.get(3), await tags.getList({ where: { name: 'rare' } })];
    await books.addMany([{ title: 'Eels' }, { title: 'Figs', author, tags: rare }]);
    await books.copy(1, { title: 'Gnus', author });
    expect(await rows('select title from books where author_id = 3 order by title')).toEqual([['Figs'], ['Gnus']]);
    expect(await rows('select count(*) from book_tags where tag_id = 3')).toEqual([[1]]);
  });

  it('does not let a relationship change a key that is not declared update', async () => {
    class Fixed extends BookManager {
      constructor(db: any) {
        super(db);
        this.properties.authorId = { ...this.properties.authorId, type: 'int', insert: false, update: false };
      }
    }
    const { authors, books, rows } = await openLibrary(await createLibrary(engine), Fixed);
    const refused = { authorId: 'This field cannot be changed.' };
    const cy = () => authors.get(3, { with: ['books'] });
    expect(await problems(books.persist(Object.assign(await books.get(1), { author: await cy() })))).toEqual(refused);
    const taker = await cy();
    taker.books.push(await books.get(1));
    expect(await problems(authors.persist(taker))).toEqual(refused);
    const ada = await authors.get(1, { with: ['books'] });
    ada.books.pop();
    expect(await problems(authors.persist(ada))).toEqual(refused);
    await books.add({ title: 'Eels', author: await cy() });
    expect((await rows('select author_id from books order by id')).flat()).toEqual([1, 1, 2, null, 3]);
  });

  it('stores Unix seconds in an integer column that has no time to go by', async () => {
    const target = await engine.create('create table t (id integer primary key, at bigint)');
    const { db, rows } = await open(target, { managers: [declare('T', 't', { id: 'int', at: 'datetime' })] });
    await db.manager('T').add({ id: 1, at: '2024-01-01 00:00:00' });
    expect(await rows('select at from t')).toEqual([[1704067200]]);
  });

  it('does not take the unit of a time from a 0, which has none', async () => {
    const target = await engine.create(`create table t (id integer primary key, at bigint);
      insert into t values (1, 0), (2, 1700000000000)`);
    const { db, rows } = await open(target, { managers: [declare('T', 't', { id: 'int', at: 'datetime' })] });
    const manager = db.manager('T');
    expect(await manager.count({ where: { at: { gt: '2024-01-01' } } })).toBe(0);
    await manager.update(Object.assign(await manager.get(1), { at: '2024-01-01 00:00:00' }));
    expect(await rows('select at from t where id = 1')).toEqual([[1704067200000]]);
  });
});
