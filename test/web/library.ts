import { BreadManager } from '../../app/model/BreadManager.js';
import { BreadModel } from '../../app/model/BreadModel.js';
import { ValidationError } from '../../app/model/errors.js';

const numbers = Array.from({ length: 230 }, (_, at) => `(${at + 1}, 'n ${at + 1}', ${(at + 1) % 3})`);

// Elm's author is missing. Each engine needs telling to let that be.
const books = `
  insert into books (id, title, author_id, year, kind, lent, blurb) values
    (1, 'Alder', 1, 1950, 'novel', true, '<b>bold</b>'),
    (2, 'Birch', 1, 1970, 'poem', false, ''),
    (3, 'Cedar', 2, 1990, 'novel', true, null),
    (4, 'Douglas', null, 2010, 'novel', false, 'a,b'),
    (5, 'Elm', 99, null, 'novel', false, null);`;

export function library(engine) {
  const unchecked =
    engine.name === 'sqlite'
      ? `pragma foreign_keys = off; ${books}`
      : `set session_replication_role = replica; ${books} reset session_replication_role;`;
  return engine.create(`
    create table authors (id SERIAL_KEY, name text not null);
    create table books (
      id SERIAL_KEY, title text not null, author_id integer references authors (id), year integer,
      kind text check (kind in ('novel', 'poem')), lent boolean, blurb text, cover BYTES
    );
    create table tags (id SERIAL_KEY, name text);
    create table book_tags (
      book_id integer not null references books (id), tag_id integer not null references tags (id),
      primary key (book_id, tag_id)
    );
    create table notes (id SERIAL_KEY, about text, about_id integer, body text);
    create table numbers (id SERIAL_KEY, name text, sort integer);
    create table picks (id SERIAL_KEY, number_id integer references numbers (id));
    create view evens as select name from numbers where id % 2 = 0;
    insert into authors (id, name) values (1, 'Ann'), (2, 'Bo');
    ${unchecked}
    insert into tags (id, name) values (1, 'old'), (2, 'tree');
    insert into book_tags values (1, 1), (1, 2), (3, 2);
    insert into notes (id, about, about_id, body) values (1, 'book', 1, 'Torn'), (2, 'author', 1, 'Moved');
    insert into numbers (id, name, sort) values ${numbers.join(', ')};
    insert into picks (number_id) select 21 from numbers where id <= 25;
  `);
}

const writable = { insert: true, update: true };

class Author extends BreadModel {
  id = null;
  name = '';
}

class Book extends BreadModel {
  id = null;
  title = '';
  authorId = null;
  authorName = null;
  year = null;
  kind = null;
  lent = null;
  blurb = null;
  cover = null;
}

class Note extends BreadModel {
  id = null;
  about = null;
  aboutId = null;
  body = null;
}

class AuthorManager extends BreadManager {
  fetchClass = Author;
  tableName = 'authors';
  properties = { id: { type: 'int', primary: true }, name: { type: 'text', required: true, ...writable } };
}

class NoteManager extends BreadManager {
  fetchClass = Note;
  tableName = 'notes';
  properties = {
    id: { type: 'int', primary: true },
    about: { type: 'text', ...writable },
    aboutId: { type: 'int', column: 'about_id', label: 'Subject', ...writable },
    body: { type: 'text', ...writable },
  };
  relationships = {
    subject: {
      kind: 'manyToOneVariant',
      type: 'about',
      variants: { book: { class: 'Book', on: { aboutId: 'id' } }, author: { class: 'Author', on: { aboutId: 'id' } } },
    },
  };
}

export class BookManager extends BreadManager {
  fetchClass = Book;
  tableName = 'books';
  defaultOrderBy = { title: 'asc' };
  properties = {
    id: { type: 'int', primary: true },
    title: { type: 'text', required: true, ...writable },
    authorId: {
      type: 'int',
      column: 'author_id',
      foreignKey: { class: 'Author', fields: { name: 'authorName' } },
      ...writable,
    },
    authorName: { type: 'text', foreign: { class: 'Author', field: 'name' } },
    year: { type: 'int', ...writable },
    kind: { type: 'list', options: ['novel', 'poem'], ...writable },
    lent: { type: 'bool', ...writable },
    blurb: { type: 'text', ...writable },
    cover: { type: 'blob', secondary: true, ...writable },
  };
  relationships = {
    tags: { kind: 'manyToMany', class: 'tags', through: 'book_tags' },
    notes: { kind: 'oneToMany', class: 'Note', on: { id: 'aboutId' }, where: { about: 'book' } },
  };
  availableFilters = {
    authorId: { source: 'list' },
    title: { source: 'text' },
    year: { source: 'range' },
    kind: { source: 'choice' },
    lent: { source: 'bool' },
    era: { source: 'choice', options: { old: 'Before 1980' }, condition: () => ({ year: { lt: 1980 } }) },
  };
  views = [{ name: 'Poems', query: 'kind=poem&sort=year' }];

  async getSummary(criteria) {
    return [{ label: 'Latest', value: await this.aggregate('max', 'year', criteria) }];
  }

  getBackgroundColor(book) {
    return book.lent ? '#ffcc0033' : null;
  }

  getCustomActions() {
    const lend = (book, lent) => this.update(Object.assign(book, { lent }));
    return [
      {
        name: 'find',
        label: 'Look up',
        scope: 'record',
        href: (book) => (book.id === 2 ? 'javascript:alert(1)' : `/data/Book?q=${book.title}`),
      },
      {
        name: 'lend',
        label: 'Lend',
        scope: 'record',
        when: (book) => !book.lent,
        run: async (book) => `${(await lend(book, true)).title} is lent.`,
      },
      {
        name: 'recall',
        label: 'Recall all',
        scope: 'table',
        confirm: 'Is every book back?',
        run: async () => {
          for (const book of await this.getList({ where: { lent: true } })) {
            if (book.blurb === 'lost') throw new ValidationError(`${book.title} is lost.`);
            await lend(book, false);
          }
        },
      },
    ];
  }
}

export const MANAGERS = [AuthorManager, BookManager, NoteManager];

/** The texts under a heading, in the first table of a page or of a part of one. */
export function column(visit, heading) {
  const table = (visit.main ?? visit).one('table');
  const at =
    table.all('thead td').length +
    table
      .texts('thead th')
      .map((text) => text.toLowerCase())
      .indexOf(heading.toLowerCase());
  return table.all('tbody tr').map((row) => row.all('td')[at]?.text);
}
