import { beforeAll, describe, expect, it } from 'vitest';
import { series } from '../db/connect.js';
import { engines } from '../support/engines.js';
import { Author, Book, createLibrary, declare, open, openLibrary, pluck } from './library.js';

describe.each(engines)('loading relationships on $name', (engine) => {
  let target: string;
  beforeAll(async () => {
    target = await createLibrary(engine);
  });

  it('loads each kind, nested, in one query for each relationship', async () => {
    const { authors, statements } = await openLibrary(target);
    let list: Author[] = [];
    const load = async () =>
      (list = await authors.getList({ with: { mentor: true, profile: true, books: { tags: true, notes: true } } }));
    expect(await statements(load)).toHaveLength(6);
    const [ada, bo, cy] = list;
    expect([ada.mentor, bo.mentor?.name, ada.profile?.bio, bo.profile]).toEqual([null, 'Ada', 'Born early', null]);
    expect([pluck(ada.books, 'title'), pluck(cy.books)]).toEqual([['Bees', 'Alps'], []]);
    expect(ada.books?.map((book) => [pluck(book.tags, 'name'), pluck(book.notes, 'body')])).toEqual([
      [['old'], []],
      [['new', 'old'], ['Torn']],
    ]);
  });

  it('tells not loaded from none, and loads later', async () => {
    const { books } = await openLibrary(target);
    const book = await books.get(4);
    expect([book.author, book.tags]).toEqual([undefined, undefined]);
    await books.load([book], ['author', 'tags']);
    expect([book.author, book.tags?.length]).toEqual([null, 0]);
    await expect(books.get(1, { with: ['tag'] as any })).rejects.toThrow('Did you mean "tags"?');
  });

  it('loads and filters a variant from the table that its type names', async () => {
    const { notes, authors, statements } = await openLibrary(target);
    expect(await statements(() => notes.getList({ with: ['subject'] }))).toHaveLength(3);
    expect((await notes.getList({ with: ['subject'] })).map((note) => note.subject?.constructor)).toEqual([
      Book,
      Author,
      undefined,
    ]);
    expect(pluck(await notes.getList({ where: { subject: await authors.get(1) } }))).toEqual([2]);
  });

  it('fills a partial record from joined fields at no further query, also after a save', async () => {
    const { books, statements } = await openLibrary(target);
    let book = new Book();
    expect(await statements(async () => (book = await books.get(1)))).toHaveLength(1);
    expect([book.editor instanceof Author, book.editor?.getId(), book.editor?.getTitle()]).toEqual([true, 2, 'Bo']);
    const undone = books.db.transaction(async () => {
      await books.update(Object.assign(book, { editorId: 3 }));
      throw new Error(book.editor?.getTitle());
    });
    await expect(undone).rejects.toThrow('Cy');
  });

  it('searches, appends to and detaches from a list without a query', async () => {
    const { books, statements } = await openLibrary(target);
    const list = await books.getList();
    const ran = await statements(async () => {
      expect([list.getOneBy({ title: 'Cats' })?.id, pluck(list.getAllBy({ authorId: 1 }))]).toEqual([3, [1, 2]]);
      expect(list.appendNew({ title: 'New' }).getStatus()).toBe('new');
      expect([list.detachOneBy({ id: 4 })?.id, pluck(list.detachAllBy({ authorId: 1 }))]).toEqual([4, [1, 2]]);
    });
    expect([ran, pluck(list, 'title')]).toEqual([[], ['Cats', 'New']]);
  });

  it('matches composite keys part by part, ignores case when told to, and holds a condition in joins', async () => {
    const path = await engine.create(`create table p (a text, b text, open integer, primary key (a, b));
      create table c (id integer primary key, a text, b text);
      insert into p values ('x,y', 'z', 1), ('x', 'y,z', 1), ('É', 'k', 0);
      insert into c values (1, 'x,y', 'z'), (2, 'x', 'y,z'), (3, 'é', 'K'), (4, 'x', null)`);
    const on = { a: 'a', b: 'b' };
    const key = { type: 'text', primary: true };
    const parent = { kind: 'manyToOne', class: 'P', on };
    const { db } = await open(path, {
      managers: [
        declare(
          'P',
          'p',
          { a: key, b: key, open: 'int' },
          { relationships: { all: { kind: 'oneToMany', class: 'C', on, ignoreCase: true } } },
        ),
        declare(
          'C',
          'c',
          { id: 'int', a: 'text', b: 'text' },
          {
            relationships: {
              exact: parent,
              loose: { ...parent, ignoreCase: true },
              opened: { ...parent, ignoreCase: true, where: { open: 1 } },
            },
          },
        ),
      ],
    });
    const children = db.manager('C');
    const list: any[] = await children.getList({ with: ['exact', 'loose.all', 'opened'] });
    expect(list.map((one) => [one.exact?.a, pluck(one.loose?.all), one.opened?.a])).toEqual([
      ['x,y', [1], 'x,y'],
      ['x', [2], 'x'],
      [undefined, [3], undefined],
      [undefined, undefined, undefined],
    ]);
    expect(pluck(await children.getList({ where: { opened: null } }))).toEqual([3, 4]);
    const joined = children
      .select<any>({ join: ['opened'] })
      .where('opened.a', 'is not', null)
      .orderBy('self.id');
    expect(pluck(await joined.execute())).toEqual([1, 2]);
  });

  it('splits a load that has more keys than the engine has parameters', async () => {
    const { db, statements } = await open(
      await engine.create(`create table p (id integer primary key); create table c (id integer primary key, p_id integer references p);
        insert into p ${series(66_000)}; insert into c values (1, 1), (2, 66000)`),
    );
    const parents: any[] = await db.manager('p').getList();
    const ran = await statements(() => db.manager('p').load(parents, ['c']));
    expect(ran).toHaveLength(engine.name === 'sqlite' ? 3 : 2);
    expect([pluck(parents[0].c), pluck(parents[1].c), pluck(parents.at(-1).c)]).toEqual([[1], [], [2]]);
  });

  it('relates to a table in another schema or an attached database', async () => {
    const far =
      "create table far.places (id integer primary key, name text); insert into far.places values (1, 'Oslo')";
    const near = 'create table trips (id integer primary key, place integer); insert into trips values (1, 1)';
    const isSqlite = engine.name === 'sqlite';
    const { db } = await open(await engine.create(isSqlite ? near : `create schema far; ${far}; ${near}`), {
      onConnect: isSqlite ? [`attach '${await engine.create(far.replaceAll('far.', ''))}' as far`] : [],
      managers: [
        declare('Place', 'places', { id: 'int', name: 'text' }, { tableSchema: 'far' }),
        declare('Trip', 'trips', { id: 'int', place: { type: 'int', foreignKey: { class: 'Place', as: 'to' } } }),
      ],
    });
    const trip: any = await db.manager('Trip').getBy({ to: { name: 'Oslo' } }, { with: ['to'] });
    trip.to.name = 'Bergen';
    await db.manager('Trip').persist(trip);
    expect((await db.manager('Place').get(1))?.name).toBe('Bergen');
    await expect(db.manager('Trip').add({ id: 2, place: 9 })).rejects.toThrow('No record of Places');
  });
});
