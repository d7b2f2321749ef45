import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bindStored, type Stored } from '../../app/db/values.js';
import { engines } from '../support/engines.js';
import { open, pluck } from './library.js';

const LONG = 'x'.repeat(320);
const TEXTS = [null, '', 'a', 'A', 'b', 'B', '10', '9', 'é', 'a,b~', `${LONG}1`, `${LONG}2`];
const POOLS: Record<string, Stored[]> = {
  n: [null, -1n, 0n, 1n, 2n ** 53n, 2n ** 53n + 1n],
  x: [null, -0.5, 0.1, 0.30000000000000004, 1e300],
  t: TEXTS,
  folded: TEXTS,
  mixed: [null, 1n, 1.5, 10n, '1', 'a', 'a\0b', Buffer.from([0]), Buffer.from([255])],
};

/** The order of the engines' manuals: numbers, then text, then bytes, with NULL at one end. */
function compare(a: any, b: any, column: string, nullsFirst: boolean): number {
  const rank = (value: unknown) =>
    value === null ? (nullsFirst ? 0 : 9) : typeof value === 'string' ? 2 : Buffer.isBuffer(value) ? 3 : 1;
  if (rank(a) !== rank(b) || a === null) return rank(a) - rank(b);
  if (rank(a) === 1) return a < b ? -1 : Number(a > b);
  const bytes = (value: any) => Buffer.from(column === 'folded' ? value.toLowerCase() : value);
  return Buffer.compare(bytes(a), bytes(b));
}

async function walk(manager, options: object, from: string | undefined, direction: 'next' | 'previous') {
  const pages: any[] = [];
  for (let cursor = from; pages.length === 0 || cursor; cursor = pages.at(-1)[direction]) {
    if (pages.push(await manager.getPage({ ...options, cursor })) > 100) throw new Error('The pages do not end.');
  }
  return direction === 'next' ? pages : pages.reverse();
}

const idsOf = (pages: any[]) => pages.flatMap((page) => pluck(page.records));

describe.each(engines)('paging on $name', (engine) => {
  const isSqlite = engine.name === 'sqlite';
  const columns = Object.keys(POOLS).filter((name) => isSqlite || !['mixed', 'folded'].includes(name));
  const definition = `id integer primary key, n bigint, x double precision, ${isSqlite ? 't text, folded text collate nocase, mixed' : 't text collate "C"'}`;

  it('walks every page, both ways, in the order of an independent sort', async () => {
    const { db } = await open(
      await engine.create(`create table plain (${definition}); create table indexed (${definition});
        ${columns.map((name) => `create index by_${name} on indexed (${name});`).join('')} create view seen as select * from plain`),
    );
    const row = fc.record(Object.fromEntries(columns.map((name) => [name, fc.constantFrom(...POOLS[name])])));
    const order = fc.uniqueArray(fc.tuple(fc.constantFrom(...columns), fc.constantFrom('asc', 'desc')), {
      selector: ([name]) => name,
      minLength: 1,
      maxLength: 3,
    });
    const table = fc.constantFrom('plain', 'indexed', 'indexed', 'seen');

    const property = fc.asyncProperty(
      fc.array(row, { minLength: 8, maxLength: 24 }),
      order,
      table,
      fc.integer({ min: 1, max: 6 }),
      fc.boolean(),
      async (values, orderBy, name, size, preview) => {
        const rows: any[] = values.map((one, at) => ({ id: at + 1, ...one }));
        const stored = name === 'seen' ? 'plain' : name;
        await db.transaction(async () => {
          await db.connection.perform(`delete from ${stored}`);
          for (const one of rows)
            await db.connection.perform(`insert into ${stored} values (?)`, [
              [one.id, ...columns.map((column) => bindStored(one[column]))],
            ]);
        });
        const byOrder = (a, b) =>
          orderBy
            .map(([column, way]) => compare(a[column], b[column], column, isSqlite) * (way === 'asc' ? 1 : -1))
            .find(Boolean) ?? 0;
        const [manager, options] = [db.manager(name), { orderBy, size, preview }];

        const pages = await walk(manager, options, undefined, 'next');
        const ids = idsOf(pages);
        expect(ids.toSorted((a, b) => a - b)).toEqual(pluck(rows));
        expect(pluck(ids.map((id) => rows[id - 1]).sort(byOrder))).toEqual(ids);
        expect(pages.map((page) => page.offset)).toEqual(pages.map((_, at) => at * size));
        expect(idsOf([...(await walk(manager, options, pages.at(-1).previous, 'previous')), pages.at(-1)])).toEqual(
          ids,
        );
        expect(pluck((await manager.getPage({ ...options, page: 2 } as any)).records)).toEqual(
          ids.slice(size, size * 2),
        );
        if (name === 'seen') return;
        const fromLast = await walk(manager, options, pages[0].last, 'previous');
        expect(idsOf(fromLast)).toEqual(ids);
        expect(idsOf([fromLast[0], ...(await walk(manager, options, fromLast[0].next, 'next'))])).toEqual(ids);
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 50 });
  });

  it('neither repeats nor skips a row when earlier rows go, and refuses a cursor of another list', async () => {
    const { db, rows } = await open(
      await engine.create(
        'create table t (id integer primary key, n integer); insert into t (id) values (1), (2), (3), (4), (5)',
      ),
    );
    const manager = db.manager('t');
    const { next } = await manager.getPage({ size: 2 });
    await rows('delete from t where id < 3');
    expect(pluck((await manager.getPage({ size: 2, cursor: next })).records)).toEqual([3, 4]);
    await expect(manager.getPage({ cursor: next, orderBy: { n: 'asc' } })).rejects.toThrow('“cursor”');
  });
});
