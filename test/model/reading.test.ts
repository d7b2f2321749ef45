import { beforeAll, describe, expect, it } from 'vitest';
import { QueryError, sql } from '../../app/model/index.js';
import { countByValue, countRoughly } from '../../app/model/read/counts.js';
import { collect, series } from '../db/connect.js';
import { engines } from '../support/engines.js';
import { Book, BookManager, Comic, createLibrary, open, openLibrary, pluck } from './library.js';

describe.each(engines)('reading on $name', (engine) => {
  let target: string;
  beforeAll(async () => {
    target = await createLibrary(engine);
  });

  it('fills foreign fields in the same query: two keys to one table, a self-reference, and a join through a join', async () => {
    const { books, statements } = await openLibrary(target);
    let list: Book[] = [];
    expect(await statements(async () => (list = await books.getList()))).toHaveLength(1);
    expect(list.map((book) => [book.authorName, book.editorName, book.mentorName])).toEqual([
      ['Ada', 'Bo', null],
      ['Ada', null, null],
      ['Bo', 'Ada', 'Ada'],
      [null, null, null],
    ]);
    expect(list[2]).toMatchObject({ price: '12.50', published: null });
    expect([list[1].getId(), list[1].isEven(), list[1].issetId(), list[1].getTitle()]).toEqual([2, true, true, 'Bees']);
    expect(books.newRecord().issetId()).toBe(false);
  });

  it('picks the subclass from the registered map only', async () => {
    const { books } = await openLibrary(target);
    expect((await books.getList()).map((book) => book.constructor)).toEqual([Book, Comic, Book, Book]);
  });

  it('gets by a single or a composite key, and gives null for any key that no row has', async () => {
    const { books, db } = await openLibrary(target);
    expect((await books.get('3'))?.title).toBe('Cats');
    for (const key of [99, 'abc', 2n ** 40n, 1.5, null, 'a\0']) expect(await books.get(key)).toBeNull();
    const links = db.manager('BookTag');
    expect((await links.get([1, 2]))?.getId()).toEqual([1, 2]);
    expect(await links.get({ tagId: 1, bookId: 2 })).toBeNull();
    await expect(links.get(1)).rejects.toThrow('The key of BookTag is bookId, tagId');
    expect((await books.getBy({ authorId: 1 }, { orderBy: { title: 'desc' } }))?.id).toBe(2);
  });

  it.each<[object, number[]]>([
    [{ authorId: 1, kind: 'comic' }, [2]],
    [{ authorId: null }, [4]],
    [{ authorId: [2, null] }, [3, 4]],
    [{ authorId: [] }, []],
    [{ authorId: { ne: 1 } }, [3, 4]],
    [{ price: { gt: '0.10', lte: '12.5' } }, [2, 3]],
    [{ price: '0.105' }, []],
    [{ price: { gt: '0.105' } }, [2, 3]],
    [{ published: { gte: '2002-01-01' } }, [2]],
    [{ published: { isnull: true } }, [3, 4]],
    [{ title: { contains: 'E' } }, [2]],
    [{ title: { startswith: '_' } }, []],
    [{ title: 'a\0' }, []],
    [{ id: [1, 2 ** 40] }, [1]],
    [{ id: { lt: 2 ** 40, ne: 2 ** 40 } }, [1, 2, 3, 4]],
    [{ mentorName: 'Ada' }, [3]],
    [{ author: { mentor: { name: 'Ada' } } }, [3]],
    [{ tags: { name: 'old' } }, [1, 2]],
    [{ tags: null }, [3, 4]],
    [{ notes: { body: ['Torn', 'Call'] } }, [1]],
    [{ notes: { body: 'Call' } }, []],
    [
      [{ authorId: 1 }, sql`stock = ${0} or title = 'Cats'`],
      [1, 2],
    ],
  ])('filters by %j', async (where: any, ids) => {
    const { books } = await openLibrary(target);
    expect(pluck(await books.getList({ where }))).toEqual(ids);
    expect(await books.count({ where })).toBe(ids.length);
  });

  it('refuses a name, an operator or a field that cannot be used', async () => {
    const { books, authors } = await openLibrary(target);
    await expect(books.getList({ where: { titel: 'x' } as any })).rejects.toThrow('Did you mean "title"?');
    await expect(books.getList({ where: { title: { like: 'x' } } as any })).rejects.toThrow('No operator "like"');
    await expect(books.getList({ where: { title: undefined } })).rejects.toThrow(QueryError);
    await expect(books.getList({ limit: -1 })).rejects.toThrow('“limit”');
    await expect(authors.getList({ where: { secret: 'x' } })).rejects.toThrow('cannot be filtered');
    await expect(authors.getList({ orderBy: { secret: 'asc' } })).rejects.toThrow('cannot be sorted');
  });

  it('searches for every word, for a phrase, and for a key', async () => {
    class Searching extends BookManager {
      override searchFields = ['title', 'authorName'] as const;
    }
    const { books } = await openLibrary(target, Searching);
    const find = async (search: string) => pluck(await books.getList({ search }));
    expect([await find('ADA ee'), await find('"ada ee"'), await find(' 3 '), await find('%')]).toEqual([
      [2],
      [],
      [3],
      [],
    ]);
    await expect(find('a '.repeat(13))).rejects.toThrow('at most 12 words');
  });

  it('sorts and filters by a computed property', async () => {
    const { authors } = await openLibrary(target);
    const list = await authors.getList({ where: { bookCount: { lt: 2 } }, orderBy: { bookCount: 'asc' } });
    expect(list.map((author) => [author.name, author.bookCount])).toEqual([
      ['Cy', 0],
      ['Bo', 1],
    ]);
  });

  it('limits, pages and streams', async () => {
    const { books } = await openLibrary(target);
    expect(pluck(await books.getList({ orderBy: { title: 'desc' }, limit: 2, offset: 1 }))).toEqual([3, 2]);
    expect(pluck(await books.getList({ offset: 3 }))).toEqual([4]);
    expect(pluck(await books.getList({ page: 2, perPage: 3 }))).toEqual([4]);
    expect(pluck(await collect(books.yieldList({ where: { authorId: 1 } })))).toEqual([1, 2]);
  });

  it('sums decimals exactly, and counts by value', async () => {
    const { books } = await openLibrary(target);
    expect(await books.aggregate('sum', 'price', { where: { authorId: 1 } })).toBe('0.30');
    expect(await books.aggregate('max', 'published')).toBe('2002-02-02');
    expect(await books.aggregate('sum', 'id', { where: { id: [] } })).toBeNull();
    expect(await countByValue(books.mapping, 'authorId', {}, 1)).toEqual([{ stored: 1n, count: 2 }]);
  });

  it('caps a rough count, and never shows a stale one after an outside write', async () => {
    const path = await engine.create(`create table t (id integer primary key); insert into t ${series(10_001)}`);
    const [{ db }, other] = [await open(path), await open(path)];
    expect(await countRoughly(db.manager('t').mapping)).toMatchObject({
      kind: expect.stringMatching(/atLeast|estimate/),
    });
    await other.rows('delete from t where id > 5');
    expect(await countRoughly(db.manager('t').mapping)).toEqual({ count: 5, kind: 'exact' });
  });

  it('takes a day as the whole day among datetimes', async () => {
    const { db } = await open(
      await engine.create(`create table t (id integer primary key, at timestamp);
        insert into t values (1, '2024-01-01 23:59:59'), (2, '2024-01-02 00:00:00'), (3, '2024-01-02 23:00:00'), (4, '2024-01-03 00:00:00')`),
    );
    const find = async (at: unknown) => pluck(await db.manager('t').getList({ where: { at } }));
    expect([await find('2024-01-02'), await find({ lte: '2024-01-02' }), await find({ gt: '2024-01-02' })]).toEqual([
      [2, 3],
      [1, 2, 3],
      [4],
    ]);
  });

  it('stops a slow page at the time limit, with advice', async () => {
    const view = `create view endless as select max(n) as n from (${series(2e9)}) s`;
    const { db } = await open(await engine.create(view), { discover: true, timeLimit: 1000 });
    const error = await db
      .manager('endless')
      .getPage()
      .catch((thrown) => thrown);
    expect([error.name, String(error.advice)]).toEqual([
      'TimeLimitError',
      expect.stringContaining('This view is slow'),
    ]);
  });
});
