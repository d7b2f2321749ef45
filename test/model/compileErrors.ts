// Compiled, and never run, by declarations.test.ts.
import type { Filters, OrderBy, Properties, Relationships } from '../../app/model/index.js';
import type { Book, BookManager } from './library.js';

export const properties: Properties<Book>[] = [
  { title: { type: 'text' }, price: { type: 'money' } },
  // @ts-expect-error a misspelt property
  { titel: { type: 'text' } },
  // @ts-expect-error a type that does not fit the field
  { title: { type: 'int' } },
  // @ts-expect-error a relationship is not a property
  { tags: { type: 'json' } },
  // @ts-expect-error a joined field that the model lacks
  { authorId: { type: 'int', foreignKey: { class: 'Author', fields: { name: 'writer' } } } },
];
// @ts-expect-error a misspelt property
export const order: OrderBy<Book> = { titel: 'asc' };
// @ts-expect-error a misspelt property
export const filters: Filters<Book> = { titel: { source: 'text' } };
// @ts-expect-error a relationship that the model lacks
export const relationships: Relationships<Book> = { readers: { kind: 'oneToMany', class: 'Author' } };

export async function use(books: BookManager): Promise<unknown[]> {
  // @ts-expect-error a value of the wrong type
  await books.add({ title: 5 });
  // @ts-expect-error a condition of the wrong type
  await books.getList({ where: { stock: { gt: 'many' } } });
  // @ts-expect-error a misspelt relationship
  await books.getList({ with: ['tag'] });
  // @ts-expect-error a misspelt column
  books.select().where('titel', '=', 'x');
  const loaded = await books.get(1, { with: { author: ['books'], tags: true } });
  const titles: string[] = (await books.select().where('stock', '>', 0).execute()).map((book) => book.getTitle());
  // @ts-expect-error a relationship that was not loaded
  loaded?.notes.length;
  return [loaded?.tags.length, loaded?.author?.books.length, titles];
}
