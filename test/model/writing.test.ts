import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { ConflictError, Exact, NotFoundError, ValidationError, verifyPassword } from '../../app/model/index.js';
import { failure } from '../db/connect.js';
import { engines } from '../support/engines.js';
import {
  type Book,
  BookManager,
  Comic,
  createLibrary,
  declare,
  open,
  openLibrary,
  pluck,
  problems,
} from './library.js';

const updates = (statements: string[]) => statements.filter((one) => one.startsWith('update'));

describe.each(engines)('writing on $name', (engine) => {
  it('adds a record, and gives it back with its key, defaults and foreign fields', async () => {
    const { books, rows } = await openLibrary(engine);
    const book = await books.add({ title: 'Eels', authorId: 2, price: '1.5', cover: Buffer.from([0, 1]) });
    expect(book).toMatchObject({ id: 5, authorName: 'Bo', price: '1.50', stock: 0, cover: Buffer.from([0, 1]) });
    await books.add(Object.assign(new Comic(), { title: 'Fun' }));
    expect(await rows('select kind from books where id > 4 order by id')).toEqual([['book'], ['comic']]);
  });

  it('enforces required, insert, update and types, reporting every field at once', async () => {
    const { books, rows } = await openLibrary(engine);
    expect(await problems(books.add({ title: ' ', stock: 5, published: '2023-02-29' }))).toEqual({
      title: 'This field is required.',
      stock: 'This field cannot be changed.',
      published: expect.stringContaining('Enter a date'),
    });
    expect(await problems(books.add({ titel: 'x' } as any))).toEqual({
      titel: expect.stringContaining('Did you mean'),
    });
    const book = Object.assign(await books.get(1), { kind: 'other', id: 9, title: 'Kept out' });
    expect(Object.keys(await problems(books.update(book)))).toEqual(['id', 'kind']);
    expect(await rows('select count(*), min(title) from books')).toEqual([[4, 'Alps']]);
  });

  it('runs the zod schema of a property', async () => {
    class Strict extends BookManager {
      override properties = {
        ...new BookManager(this.db).properties,
        title: { type: 'text', insert: true, validate: z.string().trim().min(3, 'Too short') },
      } as any;
    }
    const { books } = await openLibrary(engine, Strict);
    expect(await problems(books.add({ title: 'ab' }))).toEqual({ title: 'Too short' });
    expect((await books.add({ title: ' abc ' })).title).toBe('abc');
  });

  it('words what the database refuses beside the field, and lets the transaction go on', async () => {
    const { authors, books, db } = await openLibrary(engine);
    await db.transaction(async () => {
      expect(await problems(authors.add({ name: 'Ada' }))).toEqual({ name: 'Another record has this value already.' });
      expect(await problems(books.add({ title: 'x', price: '-1' }))).toEqual({
        price: expect.stringContaining('breaks a rule'),
      });
      expect(await problems(books.add({ title: 'x', authorId: 1, editorId: 99 }))).toEqual({
        editorId: 'No record of Authors has this key.',
      });
      expect(Object.keys(await problems(books.add({ title: 'x', authorId: 2 ** 40 })))).toEqual(['authorId']);
      await books.add({ title: 'Fine' });
    });
    expect(await books.count()).toBe(5);
  });

  it('writes only the changed columns, and nothing when none changed', async () => {
    const { books, statements } = await openLibrary(engine);
    const book = await books.get(1);
    expect(await statements(() => books.update(book))).toEqual([]);
    Object.assign(book, { title: 'Andes', price: '0.10' });
    expect(updates(await statements(() => books.update(book)))).toEqual([
      expect.stringMatching(/set "title" = \S+ where/),
    ]);
  });

  it('keeps both changes to different fields, and reports a conflict on the same one', async () => {
    const { books, rows } = await openLibrary(engine);
    const [one, two, three] = await Promise.all([1, 1, 1].map((id) => books.get(id)));
    await books.update(Object.assign(one, { title: 'One' }));
    expect(await books.update(Object.assign(two, { stock: 2 }))).toMatchObject({ title: 'One', stock: 2 });
    const error = await failure(books.update(Object.assign(three, { title: 'Three', price: '3' })));
    expect(error).toBeInstanceOf(ConflictError);
    expect([error.properties, error.current.title, three.title]).toEqual([['title'], 'One', 'Three']);
    await rows("update books set title = 'Outside' where id = 1");
    await expect(books.update(Object.assign(one, { title: 'Again' }))).rejects.toThrow(ConflictError);
  });

  it('lets exactly one of 50 writers, on two connections, change a field', async () => {
    const target = await createLibrary(engine);
    const sides = [await openLibrary(target), await openLibrary(target)];
    const loaded = await Promise.all(Array.from({ length: 50 }, (_, at) => sides[at % 2].books.get(1)));
    const results = await Promise.allSettled(
      loaded.map((book, at) => sides[at % 2].books.update(Object.assign(book, { title: `T${at}` }))),
    );
    const winner = results.findIndex((result) => result.status === 'fulfilled');
    expect(results.filter((result: any) => result.reason instanceof ConflictError)).toHaveLength(49);
    expect(await sides[0].rows('select title from books where id = 1')).toEqual([[`T${winner}`]]);
  });

  it('lets concurrent hooks update the parent that their rows point to', async () => {
    class Counting extends BookManager {
      override async afterInsert(book: Book) {
        const parent = await this.db.manager('Author').get(book.authorId, { forUpdate: true });
        await this.db.manager('Author').update(Object.assign(parent, { mentorId: parent.mentorId === 1 ? 2 : 1 }));
      }
    }
    const { books, authors } = await openLibrary(engine, Counting);
    await Promise.all(Array.from({ length: 7 }, () => books.add({ title: 'x', authorId: 3 })));
    expect(await authors.get(3)).toMatchObject({ mentorId: 1, bookCount: 7 });
  });

  it('says that a row has gone', async () => {
    const { books } = await openLibrary(engine);
    const book = await books.get(4);
    await books.delete(4);
    await expect(books.update(Object.assign(book, { title: 'x' }))).rejects.toThrow(NotFoundError);
    await expect(books.delete(4)).rejects.toThrow(NotFoundError);
  });

  it('hashes a password, keeps it when left blank, and neither logs nor copies it', async () => {
    const { authors, db } = await openLibrary(engine);
    db.connection.logQueries();
    const author = await authors.add({ name: 'Di', secret: 'sesame' });
    const hash = author.secret;
    expect(await verifyPassword('sesame', hash)).toBe(true);
    expect(db.connection.getQueries().flatMap((entry) => entry.values)).not.toContain(hash);
    expect((await authors.update(Object.assign(author, { secret: '', name: 'Dee' }))).secret).toBe(hash);
    expect((await authors.copy(author, { name: 'Twin' })).secret).toBeNull();
    expect(await authors.count({ search: 'scrypt' })).toBe(0);
  });

  it('runs hooks in order inside the transaction, and saves what a before hook sets', async () => {
    const calls: string[] = [];
    class Hooked extends BookManager {
      override beforeInsert(book: Book) {
        book.stock = 7;
      }
      override async afterInsert(book: Book) {
        await this.db.manager('Tag').add({ name: `tag of ${book.id}` });
        if (book.title === 'Bad') throw new ValidationError({ title: 'Not this one' });
      }
      override beforeUpdate = (_: Book, changed: string[]) => void calls.push(`before ${changed}`);
      override afterUpdate = (_: Book, changed: string[]) => void calls.push(`after ${changed}`);
      override beforeDelete = (book: Book) => void calls.push(`deleting ${book.title}`);
      override afterDelete = () => Promise.reject(new Error('Too late'));
    }
    const { books, tags } = await openLibrary(engine, Hooked);
    const book = await books.add({ title: 'Good' });
    expect(book.stock).toBe(7);
    expect(await problems(books.add({ title: 'Bad' }))).toEqual({ title: 'Not this one' });
    await books.update(Object.assign(book, { title: 'Better' }));
    await expect(books.delete(book)).rejects.toThrow('Too late');
    expect(calls).toEqual(['before title', 'after title', 'deleting Better']);
    expect([await books.count(), await tags.count(), book.getStatus()]).toEqual([5, 4, 'stored']);
  });

  it('tells an observer the rows before and after, and which columns the caller set', async () => {
    class Stamping extends BookManager {
      override beforeUpdate(book: Book) {
        book.stock++;
      }
    }
    const { books, db } = await openLibrary(engine, Stamping);
    const seen: any[] = [];
    db.observer = { written: async (writes) => void seen.push(...writes) };
    await books.update(Object.assign(await books.get(1), { title: 'Andes' }));
    const [{ before, after, asked }] = seen.splice(0);
    expect([before.get('stock'), after.get('stock'), [...asked]]).toEqual([0n, 1n, ['title']]);
    await books.delete(1);
    expect(seen.map(({ mapping }) => mapping.name)).toEqual(['Note', 'BookTag', 'BookTag', 'Book']);
  });

  it('does not save what afterLoad changed', async () => {
    class Loud extends BookManager {
      override afterLoad(book: Book) {
        book.title = book.title.toUpperCase();
      }
    }
    const { books, rows } = await openLibrary(engine, Loud);
    expect((await books.update(Object.assign(await books.get(1), { stock: 1 }))).title).toBe('ALPS');
    expect(await rows('select title, stock from books where id = 1')).toEqual([['Alps', 1]]);
  });

  it('copies a record with its links and children, and leaves the original its own', async () => {
    const { books } = await openLibrary(engine);
    const { id } = await books.copy(1, { title: 'Alps II' }, { with: ['tags', 'notes'] });
    const [source, copy] = await books.getList({ where: { id: [1, id] }, with: ['tags', 'notes'] });
    expect(copy).toMatchObject({ title: 'Alps II', price: '0.10', published: '2001-01-01', editorId: 2 });
    expect([source, copy].map((book) => [pluck(book.tags), pluck(book.notes)])).toEqual([
      [[1, 2], [1]],
      [[1, 2], [4]],
    ]);
    expect(await books.copy(2)).toBeInstanceOf(Comic);
  });

  it('adds many rows in few statements, or none, naming the row at fault', async () => {
    const { authors, statements } = await openLibrary(engine);
    const many = Array.from({ length: 600 }, (_, at) => ({ name: `A${at}` }));
    expect(await failure(authors.addMany([...many.slice(0, 3), { name: 'Ada' }]))).toMatchObject({ index: 3 });
    expect((await statements(() => authors.addMany(many))).filter((one) => one.startsWith('insert'))).toHaveLength(3);
    expect(await authors.count()).toBe(603);
  });

  it('numbers new rows past a key that was given', async () => {
    const { db } = await open(await engine.create('create table t (id SERIAL_KEY, n integer)'));
    await db.manager('t').addMany([{ id: 1 }, { id: 2 }]);
    await failure(
      db.transaction(() =>
        db
          .manager('t')
          .add({ id: 900 })
          .then(() => Promise.reject(new Error('Undone'))),
      ),
    );
    expect((await db.manager('t').add({ n: 1 })).id).toBe(3);
  });

  it('keeps NULL, the empty string, big integers and JSON text apart and exact', async () => {
    const target = await engine.create("create table t (id bigint primary key, a text default 'x', doc json)");
    const { db, rows } = await open(target, { managers: [declare('T', 't', { id: 'int', a: 'text', doc: 'json' })] });
    const manager = db.manager('T');
    const big = 2n ** 53n + 1n;
    await manager.addMany([{ id: big, a: '', doc: new Exact('{ "n": 1.10 }') }, { id: 1, a: null }, { id: 2 }]);
    await manager.copy(big, { id: 3 });
    const record = await manager.get(big);
    await manager.update(Object.assign(record, { a: 'changed' }));
    expect(await rows('select * from t order by id')).toEqual([
      [1, null, null],
      [2, 'x', null],
      [3, '', '{ "n": 1.10 }'],
      [big, 'changed', '{ "n": 1.10 }'],
    ]);
    (record.doc as any).n = 2;
    await manager.update(record);
    expect((await manager.get(big)).doc).toEqual({ n: 2 });
  });
});
