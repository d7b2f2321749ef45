import assert from 'node:assert/strict';
import { PAGE_SIZE } from './contenders.js';
import { reading } from './data.js';

const SEARCH = 'alan';

/** The pages to time. Each has one or more requests, with the rows that a plain query says they must show. */
export function casesFor(file) {
  return reading(file, (database) => {
    const total = database.prepare('select count(*) from characters').pluck().get();
    const rows = (where, offset = 0) =>
      database
        .prepare(`select c.id, name, title from
          (select id from characters where ${where} order by name, id limit ${PAGE_SIZE} offset ${offset}) page
          join characters c using (id) join movies m on m.id = c.movieId order by name, c.id`)
        .all();
    // Pages that take a key go through many, so that none is timed on one hot row.
    const spread = (count, column) =>
      Array.from({ length: 40 }, (_, index) => 1 + Math.floor((count * index) / 40))
        .map((value) => ({ value, rows: rows(`${column} = ${value}`) }))
        .filter((request) => request.rows.length > 0);
    const page = Math.floor((total * 0.9) / PAGE_SIZE) + 1;
    const deep = [{ value: page, rows: rows('true', (page - 1) * PAGE_SIZE) }];
    const search = [{ value: SEARCH, rows: rows(`name like '%${SEARCH}%'`) }];
    return [
      { key: 'first', label: 'First page', indexed: true, requests: [{ rows: rows('true') }] },
      { key: 'next', label: '90% deep, by the next link', indexed: true, requests: deep },
      { key: 'numbered', label: '90% deep, by page number', requests: deep },
      { key: 'filter', label: 'Filter by movie', indexed: true, requests: spread(total / 10, 'movieId') },
      { key: 'search', label: 'Search with many hits', requests: search },
      { key: 'read', label: 'Read', indexed: true, single: true, requests: spread(total, 'id') },
      { key: 'edit', label: 'Edit form', indexed: true, single: true, requests: spread(total, 'id') },
    ];
  });
}

/** Gives a contender's paths for a page, having checked that each answers with the right rows. */
export async function checkedPaths(contender, client, { key, single, requests }) {
  const paths = [];
  for (const { value, rows } of requests) {
    const path = await contender[key](value, client);
    const body = (await client.get(path)).text();
    const place = `${contender.name}, ${path}`;
    const ids = rows.map((row) => row.id);
    if (!single) assert.deepEqual(contender.ids(body), ids, `${place} lists other rows.`);
    for (const text of rows.flatMap((row) => [row.name, row.title])) {
      assert.ok(body.includes(text), `${place} does not show "${text}".`);
    }
    paths.push(path);
  }
  return paths;
}
