import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { sql } from '../../app/model/index.js';
import { collect } from '../db/connect.js';
import { engines } from '../support/engines.js';
import { Book, Comic, createLibrary, openLibrary } from './library.js';

const table = readFileSync('docs/queries.md', 'utf8').split('| Recipe ')[1];
const recipes = [...table.matchAll(/^\| (.+?) +\| (`+)(.+)\2 +\|$/gm)].map(([, name, , code]) => [name, code]);

const ids = (...list: number[]) => list.map((id) => ({ id }));
const RESULTS = {
  Columns: ['Alps', 'Bees', 'Cats', 'Dust'].map((title) => ({ title, authorId: null })),
  'Join a relationship': [{ id: 3, price: '12.50', mentorName: 'Ada' }],
  'Join with a bound value': ids(1),
  'And, or': ids(2),
  'Equal to one of a list': ids(1, 3),
  'An empty list': [],
  'Equal to NULL': ids(4),
  'Group, having': [{ authorId: 1, total: 2 }],
  'Order, limit, offset': ids(3, 2),
  Page: ids(4),
  Distinct: [{ kind: 'book' }, { kind: 'comic' }],
  'For update': { id: 1 },
  'For update, many rows': ids(1, 2),
  Union: ids(1, 4),
  Subselect: ids(1),
  'Reset a clause': ids(1, 2, 3, 4),
  'Raw SQL with a bound value': ids(4),
  Increment: [{ stock: 1 }],
};

it('has a result for each recipe of the manual', () => {
  expect(recipes.map(([name]) => name)).toEqual(Object.keys(RESULTS));
});

describe.each(engines)('select() on $name', (engine) => {
  let target: string;
  beforeAll(async () => {
    target = await createLibrary(engine);
  });

  it('gives records that can be streamed and saved', async () => {
    const { books } = await openLibrary(engine);
    const list = await collect(
      books
        .select()
        .where(books.matches({ published: { gt: '2000-01-01' } }))
        .orderBy('id')
        .stream(),
    );
    expect(list.map((book) => book.constructor)).toEqual([Book, Comic]);
    expect((await books.update(Object.assign(list[0], { stock: 3 }))).stock).toBe(3);
  });

  it.each(recipes)('runs the recipe "%s"', async (name, code) => {
    const { db, books } = await openLibrary(target);
    const query = new Function('db', 'books', 'sql', `return ${code}`)(db, books, sql);
    const result = await (query instanceof Promise ? query : query.execute());
    const unordered = Array.isArray(result) && !code.includes('orderBy');
    expect(unordered ? [...result].sort((a, b) => a.id - b.id) : result).toMatchObject(RESULTS[name]);
  });
});
