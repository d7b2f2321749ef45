import { onTestFinished } from 'vitest';
import {
  BreadDatabase,
  BreadManager,
  BreadModel,
  type DatabaseOptions,
  type Inheritance,
  type Properties,
  type RecordList,
  type Relationships,
} from '../../app/model/index.js';

type TestEngine = { create(sql: string): Promise<string> };

const SCHEMA = `
  create table authors (id SERIAL_KEY, name text not null unique, mentor_id integer references authors, secret text);
  create table profiles (id SERIAL_KEY, author_id integer unique references authors, bio text);
  create table books (id SERIAL_KEY, title text not null, author_id integer references authors,
    editor_id integer references authors, kind text not null default 'book', price numeric(6, 2) check (price >= 0),
    published date, stock integer not null default 0, cover BYTES);
  create table tags (id SERIAL_KEY, name text not null);
  create table book_tags (book_id integer not null references books, tag_id integer not null references tags,
    primary key (book_id, tag_id));
  create table notes (id SERIAL_KEY, about text, about_id integer, body text not null);
  insert into authors (name, mentor_id) values ('Ada', null), ('Bo', 1), ('Cy', 2);
  insert into profiles (author_id, bio) values (1, 'Born early');
  insert into books (title, author_id, editor_id, kind, price, published) values
    ('Alps', 1, 2, 'book', 0.10, '2001-01-01'), ('Bees', 1, null, 'comic', 0.20, '2002-02-02'),
    ('Cats', 2, 1, 'book', 12.50, null), ('Dust', null, null, 'Object', null, null);
  insert into tags (name) values ('new'), ('old'), ('rare');
  insert into book_tags values (1, 1), (1, 2), (2, 2);
  insert into notes (about, about_id, body) values ('book', 1, 'Torn'), ('author', 1, 'Call'), ('film', 1, 'Lost')`;

export const WRITE = { insert: true, update: true };

export class Author extends BreadModel {
  id: number | null = null;
  name = '';
  mentorId: number | null = null;
  mentorName: string | null = null;
  secret: string | null = null;
  bookCount = 0;
  mentor?: Author | null;
  profile?: Profile | null;
  books?: RecordList<Book>;
}

export class Profile extends BreadModel {
  id: number | null = null;
  authorId: number | null = null;
  bio: string | null = null;
}

export class Book extends BreadModel {
  id: number | null = null;
  title = '';
  authorId: number | null = null;
  authorName: string | null = null;
  mentorName: string | null = null;
  editorId: number | null = null;
  editorName: string | null = null;
  kind = 'book';
  price: string | null = null;
  published: string | null = null;
  stock = 0;
  cover: Uint8Array | null = null;
  author?: Author | null;
  editor?: Author | null;
  tags?: RecordList<Tag>;
  notes?: RecordList<Note>;
}

export class Comic extends Book {}

export class Tag extends BreadModel {
  id: number | null = null;
  name = '';
}

export class BookTag extends BreadModel {
  bookId: number | null = null;
  tagId: number | null = null;
}

export class Note extends BreadModel {
  id: number | null = null;
  about: string | null = null;
  aboutId: number | null = null;
  body = '';
  subject?: Book | Author | null;
}

export class AuthorManager extends BreadManager<Author> {
  fetchClass = Author;
  tableName = 'authors';
  override tableAlias = 'a';
  properties: Properties<Author> = {
    id: { type: 'int', primary: true },
    name: { type: 'text', ...WRITE, required: true },
    mentorId: {
      type: 'int',
      column: 'mentor_id',
      ...WRITE,
      foreignKey: { class: 'Author', fields: { name: 'mentorName' } },
    },
    mentorName: { type: 'text', foreign: { class: 'Author', field: 'name' } },
    secret: { type: 'password', ...WRITE },
    bookCount: { type: 'int', computed: 'select count(*) from books where author_id = a.id' },
  };
  override relationships: Relationships<Author> = {
    profile: { kind: 'oneToOne', class: 'Profile', onDelete: 'cascade' },
    books: { kind: 'oneToMany', class: 'Book', on: { id: 'authorId' }, orderBy: { title: 'desc' } },
  };
}

export class ProfileManager extends BreadManager<Profile> {
  fetchClass = Profile;
  tableName = 'profiles';
  properties: Properties<Profile> = {
    id: { type: 'int', primary: true },
    authorId: { type: 'int', column: 'author_id', ...WRITE, foreignKey: { class: 'Author' } },
    bio: { type: 'multiline', ...WRITE },
  };
}

export class BookManager extends BreadManager<Book> {
  fetchClass = Book;
  tableName = 'books';
  properties: Properties<Book> = {
    id: { type: 'int', primary: true },
    title: { type: 'text', ...WRITE, required: true },
    authorId: {
      type: 'int',
      column: 'author_id',
      ...WRITE,
      foreignKey: { class: 'Author', fields: { name: 'authorName', mentorName: 'mentorName' } },
    },
    authorName: { type: 'text', foreign: { class: 'Author', field: 'name' } },
    mentorName: { type: 'text', foreign: { class: 'Author', field: 'mentorName' } },
    editorId: {
      type: 'int',
      column: 'editor_id',
      ...WRITE,
      foreignKey: { class: 'Author', fields: { name: 'editorName' }, partial: true },
    },
    editorName: { type: 'text', foreign: { class: 'Author', field: 'name' } },
    kind: { type: 'text', insert: true },
    price: { type: 'money', ...WRITE },
    published: { type: 'date', ...WRITE },
    stock: { type: 'int', update: true },
    cover: { type: 'blob', ...WRITE },
  };
  override inheritance: Inheritance<Book> = { property: 'kind', classes: { book: Book, comic: Comic } };
  override relationships: Relationships<Book> = {
    tags: { kind: 'manyToMany', class: 'Tag', through: 'BookTag' },
    notes: { kind: 'oneToMany', class: 'Note', on: { id: 'aboutId' }, where: { about: 'book' }, onDelete: 'cascade' },
  };
}

export class TagManager extends BreadManager<Tag> {
  fetchClass = Tag;
  tableName = 'tags';
  properties: Properties<Tag> = {
    id: { type: 'int', primary: true },
    name: { type: 'text', ...WRITE, required: true },
  };
}

export class BookTagManager extends BreadManager<BookTag> {
  fetchClass = BookTag;
  tableName = 'book_tags';
  properties: Properties<BookTag> = {
    bookId: { type: 'int', column: 'book_id', primary: true, insert: true, foreignKey: { class: 'Book' } },
    tagId: { type: 'int', column: 'tag_id', primary: true, insert: true, foreignKey: { class: 'Tag' } },
  };
}

export class NoteManager extends BreadManager<Note> {
  fetchClass = Note;
  tableName = 'notes';
  properties: Properties<Note> = {
    id: { type: 'int', primary: true },
    about: { type: 'text', ...WRITE },
    aboutId: { type: 'int', column: 'about_id', ...WRITE },
    body: { type: 'text', ...WRITE, required: true },
  };
  override relationships: Relationships<Note> = {
    subject: {
      kind: 'manyToOneVariant',
      type: 'about',
      variants: { book: { class: 'Book', on: { aboutId: 'id' } }, author: { class: 'Author', on: { aboutId: 'id' } } },
    },
  };
}

export const MANAGERS = [AuthorManager, ProfileManager, BookManager, TagManager, BookTagManager, NoteManager];

/** A database that closes when the test ends, with ways to look at it past the managers. */
export async function open(target: string, options: DatabaseOptions = { discover: true }) {
  const db = await BreadDatabase.open(target, options);
  onTestFinished(() => db.close());
  return {
    db,
    rows: (query: string) => db.connection.fetchArrays(query),
    /** The statements that `work` runs. */
    async statements(work: () => Promise<unknown>) {
      const seen: string[] = [];
      db.connection.setQueryLogger((entry) => seen.push(entry.statement));
      await work().finally(() => db.connection.logQueries(false));
      return seen;
    },
  };
}

export const createLibrary = (engine: TestEngine) => engine.create(SCHEMA);

/** Each of `overrides` takes the place of the manager that it extends. */
export async function openLibrary(from: TestEngine | string, ...overrides: (typeof MANAGERS)[number][]) {
  const managers = MANAGERS.map((base) => overrides.find((one) => one.prototype instanceof base) ?? base);
  const opened = await open(typeof from === 'string' ? from : await createLibrary(from), { managers });
  const { db } = opened;
  return {
    ...opened,
    authors: db.manager(AuthorManager),
    books: db.manager(BookManager),
    tags: db.manager(TagManager),
    notes: db.manager(NoteManager),
  };
}

/** A manager for a table, its model called `name`. Each column is a writable property, and `id` is the key. */
export function declare(name: string, tableName: string, columns: Record<string, any>, members: object = {}): any {
  const model = Object.defineProperty(class extends BreadModel {}, 'name', { value: name });
  const properties = Object.entries(columns).map(([column, given]) => [
    column,
    { ...WRITE, primary: column === 'id', ...(typeof given === 'string' ? { type: given } : given) },
  ]);
  class Manager extends BreadManager<any> {
    fetchClass = model;
    tableName = tableName;
    properties = Object.fromEntries(properties);
    constructor(db: BreadDatabase) {
      super(db);
      Object.assign(this, members);
    }
  }
  return Object.defineProperty(Manager, 'name', { value: `${name}Manager` });
}

export const pluck = (records: readonly any[] | undefined, name = 'id') => records?.map((record) => record[name]);

/** The messages of the ValidationError that `promise` rejects with, by property. */
export async function problems(promise: Promise<unknown>): Promise<Record<string, string>> {
  const error = await promise.then(
    () => new Error('Expected a refusal.'),
    (thrown) => thrown,
  );
  if (!error.problems) throw error;
  return Object.fromEntries(error.problems.map((problem: any) => [problem.property ?? '', String(problem.message)]));
}
