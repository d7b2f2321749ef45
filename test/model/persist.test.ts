import { describe, expect, it } from 'vitest';
import { engines } from '../support/engines.js';
import { declare, open, openLibrary, pluck, problems } from './library.js';

const writes = (statements: string[]) =>
  statements.flatMap((one) => /^(insert into|update|delete from) "\w+"/.exec(one)?.[0] ?? []);

describe.each(engines)('persist on $name', (engine) => {
  it('saves a new graph parents first, passing keys on', async () => {
    const { books, authors, tags, notes, db, rows } = await openLibrary(engine);
    const author = authors.newRecord({ name: 'Di', profile: db.manager('Profile').newRecord({ bio: 'New' }) as any });
    const book = books.newRecord({
      title: 'Eels',
      author,
      tags: [await tags.get(3), tags.newRecord({ name: 'wet' })],
      notes: [notes.newRecord({ body: 'Hi' })],
    } as any);
    await books.persist(book);
    expect([book.id, book.authorId, book.authorName, author.profile?.authorId]).toEqual([5, 4, 'Di', 4]);
    expect(await rows('select tag_id from book_tags where book_id = 5 order by 1')).toEqual([[3], [4]]);
    expect(await rows('select about, about_id from notes where id = 4')).toEqual([['book', 5]]);
  });

  it('writes only what changed in a loaded graph', async () => {
    const { authors, statements } = await openLibrary(engine);
    const ada = await authors.get(1, { with: { profile: true, mentor: true, books: ['tags', 'notes', 'author'] } });
    expect(await statements(() => authors.persist(ada))).toEqual([]);
    ada.books[1].notes[0].body = 'Mended';
    expect(writes(await statements(() => authors.persist(ada)))).toEqual(['update "notes"']);
  });

  it('adds and removes links as the list changes, and leaves alone those that others added', async () => {
    const { books, tags, rows, statements } = await openLibrary(engine);
    const book = await books.get(2, { with: ['tags'] });
    await rows('insert into book_tags values (2, 3)');
    book.tags.detachOneBy({ name: 'old' });
    book.tags.push(await tags.get(1));
    expect(writes(await statements(() => books.persist(book)))).toEqual([
      'delete from "book_tags"',
      'insert into "book_tags"',
    ]);
    expect(await rows('select tag_id from book_tags where book_id = 2 order by 1')).toEqual([[1], [3]]);
    expect([await tags.count(), await statements(() => books.persist(book))]).toEqual([3, []]);
  });

  it('deletes marked children, releases detached ones, and moves one between parents', async () => {
    const { authors, rows } = await openLibrary(engine);
    const bo = await authors.get(2, { with: { books: true, mentor: ['books'] } });
    const ada = bo.mentor;
    const cats = bo.books[0];
    cats.setDelete();
    bo.books.push(ada.books.detachOneBy({ title: 'Alps' }));
    ada.books.detachOneBy({ title: 'Bees' });
    await authors.persist(bo);
    expect(await rows('select title, author_id from books order by id')).toEqual([
      ['Alps', 2],
      ['Bees', null],
      ['Dust', null],
    ]);
    expect([cats.getStatus(), pluck(bo.books, 'title')]).toEqual(['deleted', ['Alps']]);
  });

  it('follows a changed parent, a changed key, and a variant', async () => {
    const { books, authors, notes } = await openLibrary(engine);
    const book = await books.get(1, { with: ['author'] });
    expect((await books.persist(Object.assign(book, { author: await authors.get(3) }))).authorName).toBe('Cy');
    expect(await books.persist(Object.assign(book, { authorId: 2 }))).toMatchObject({
      authorName: 'Bo',
      author: undefined,
    });
    expect((await books.persist(Object.assign(book, { author: null }))).authorId).toBeNull();
    const note = await notes.get(1, { with: ['subject'] });
    expect(await notes.persist(Object.assign(note, { subject: authors.newRecord({ name: 'Di' }) }))).toMatchObject({
      about: 'author',
      aboutId: 4,
    });
  });

  it('links a table to itself, and replaces the links with a list that was never loaded', async () => {
    const target = await engine.create(`create table p (id integer primary key); insert into p values (1), (2), (3);
      create table f (a integer references p, b integer references p, primary key (a, b)); insert into f values (1, 2), (3, 1)`);
    const end = { type: 'int', primary: true, foreignKey: { class: 'P' } };
    const follows = { kind: 'manyToMany', class: 'P', through: 'F', from: 'a', to: 'b' };
    const { db, rows } = await open(target, {
      managers: [
        declare('P', 'p', { id: 'int' }, { relationships: { follows } }),
        declare('F', 'f', { a: end, b: end }),
      ],
    });
    const [one, , three] = await db.manager('P').getList();
    await db.manager('P').persist(Object.assign(one, { follows: [three, one] }));
    expect(await rows('select * from f order by a, b')).toEqual([
      [1, 1],
      [1, 3],
      [3, 1],
    ]);
  });

  it('replaces a oneToOne', async () => {
    const { authors, db, rows } = await openLibrary(engine);
    const ada = await authors.get(1, { with: ['profile'] });
    await authors.persist(Object.assign(ada, { profile: db.manager('Profile').newRecord({ bio: 'Second' }) }));
    expect(await rows('select author_id, bio from profiles order by id')).toEqual([
      [null, 'Born early'],
      [1, 'Second'],
    ]);
  });

  it('closes cycles', async () => {
    const { authors, books, rows } = await openLibrary(engine);
    const [di, ed] = [authors.newRecord({ name: 'Di' }), authors.newRecord({ name: 'Ed' })];
    const book = books.newRecord({ title: 'Loop', author: di });
    Object.assign(di, { mentor: ed, books: [book] });
    ed.mentor = di;
    await books.persist(book);
    expect([di.mentorName, ed.mentorName, book.authorName]).toEqual(['Ed', 'Di', 'Di']);
    expect(await rows('select count(*) from authors')).toEqual([[5]]);
  });

  it('rolls everything back, and can save the same records again', async () => {
    const { authors, books, tags, rows } = await openLibrary(engine);
    const ada = await authors.get(1, { with: { books: ['tags'] } });
    const [bees, alps] = ada.books;
    ada.name = 'Ada L';
    bees.setDelete();
    alps.tags.push(tags.newRecord({ name: 'wet' }));
    const [good, bad] = [ada.books.appendNew({ title: 'Good' }), ada.books.appendNew({ title: '' })];
    await expect(authors.persist(ada)).rejects.toMatchObject({ record: bad });
    expect([good.id, good.getStatus(), bees.getStatus(), await books.count(), await tags.count()]).toEqual([
      null,
      'new',
      'markedForDeletion',
      4,
      3,
    ]);

    bad.title = 'Mended';
    await expect(
      books.db.transaction(() => authors.persist(ada).then(() => Promise.reject(new Error('Later')))),
    ).rejects.toThrow('Later');
    await authors.persist(ada);
    expect(
      await rows("select title from books join authors a on a.id = author_id where name = 'Ada L' order by 1"),
    ).toEqual([['Alps'], ['Good'], ['Mended']]);
    expect(pluck((await books.get(1, { with: ['tags'] })).tags, 'name')).toEqual(['new', 'old', 'wet']);
  });

  it('refuses to detach a child that cannot be without a parent', async () => {
    const { db } = await open(
      await engine.create(`create table p (id integer primary key); create table c (id integer primary key, p_id integer not null references p);
        insert into p values (1); insert into c values (1, 1)`),
    );
    const parent: any = await db.manager('p').get(1, { with: ['c'] });
    parent.c.pop();
    expect(await problems(db.manager('p').persist(parent))).toEqual({
      c: expect.stringContaining('Delete it, or move it'),
    });
  });

  it('fills both keys of a two-way oneToOne, and deletes the pair', async () => {
    const tables = `create table a (id SERIAL_KEY, b_id integer ${engine.name === 'sqlite' ? 'references b' : ''});
      create table b (id SERIAL_KEY, a_id integer references a); ${engine.name === 'sqlite' ? '' : 'alter table a add foreign key (b_id) references b'}`;
    const twin = { kind: 'oneToOne', class: 'B', on: { id: 'a_id' }, twoWay: { b_id: 'id' }, onDelete: 'cascade' };
    const { db, rows } = await open(await engine.create(tables), {
      managers: [
        declare('A', 'a', { id: 'int', b_id: 'int' }, { relationships: { twin } }),
        declare('B', 'b', { id: 'int', a_id: 'int' }),
      ],
    });
    const a = await db.manager('A').add({ twin: db.manager('B').newRecord({ id: 7 }) });
    expect(await rows('select b_id, a_id from a, b')).toEqual([[7, 1]]);
    await db.manager('A').delete(a);
    expect(await rows('select id from a union all select id from b')).toEqual([]);
  });
});
