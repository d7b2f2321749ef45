import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { BreadDatabase } from '../../app/model/BreadDatabase.js';
import { BreadManager } from '../../app/model/BreadManager.js';
import { BreadModel } from '../../app/model/BreadModel.js';
import { exportRows } from '../../app/transfer/exportRows.js';
import { FORMAT_NAMES } from '../../app/transfer/formats.js';
import { importFile } from '../../app/transfer/import/importFile.js';
import { engines, sqlite } from '../support/engines.js';
import { collect, inline, saved, workbook } from './files.js';

const SCHEMA = `
  create table things (id SERIAL_KEY, count bigint, label text, price numeric(10, 3), stamp timestamp, clock time, doc json);`;

async function open(engine, rows = '', managers = []) {
  const db = await BreadDatabase.open(await engine.create(SCHEMA + rows), { discover: true, managers });
  onTestFinished(() => db.close());
  const { mapping } = db.manager(managers.length > 0 ? 'Thing' : 'things');
  return {
    db,
    rows: (columns) => db.connection.fetchArrays(`select ${columns} from things`),
    load: (content, options = {}) => importFile(mapping, saved(content), options),
    dump: async (format) => collect(await exportRows(mapping, { format, columns: mapping.fields.slice(1) })),
  };
}

const reasons = (report) => report.problems.map(({ reason }) => String(reason));

describe.each(engines)('$name', (engine) => {
  test('rows are matched by what a number or a time means, however it is spelled', async () => {
    const { load, rows } = await open(
      engine,
      "insert into things (price, stamp, clock) values (12.5, '2024-03-31 14:30:00', '09:15:00');",
    );
    for (const [name, value] of [
      ['price', '12.50'],
      ['stamp', '2024-03-31T14:30'],
      ['clock', '09:15'],
    ]) {
      const report = await load(`${name},label\n${value},${name}`, { match: [name] });
      expect.soft([name, report.counts]).toMatchObject([name, { added: 0, updated: 1 }]);
    }
    expect(await rows('label')).toEqual([['clock']]);
    expect(reasons(await load('price\n7.5\n7.50', { match: ['price'] }))).toEqual(['Line 2 has the same key.']);
  });

  test('a whole batch of rows is matched by their times', async () => {
    const { load } = await open(engine);
    const stamps = Array.from({ length: 600 }, (_, at) => new Date(at * 60_000).toISOString().slice(0, 16));
    await load(`stamp\n${stamps.join('\n')}`);
    const again = await load(`stamp\n${stamps.join(':00\n').replaceAll('T', ' ')}`, { match: ['stamp'] });
    expect(again.counts).toMatchObject({ added: 0, unchanged: 600 });
  });
});

test.each(FORMAT_NAMES)('a row of NULLs and empty text comes back from %s', async (format) => {
  const { db, load, dump, rows } = await open(sqlite, "insert into things (label) values ('');");
  const file = await dump(format);
  await db.connection.perform('delete from things');
  await load(file);
  expect(await rows('count, label')).toEqual([[null, '']]);
});

test('a document in the only row of a file is not taken for the rows', async () => {
  const { load, rows } = await open(sqlite);
  await load('{"label":"outer","doc":{"items":[{"label":"inner"}]}}\n');
  await load('{"answer":{"items":[{"label":"wrapped"}]}}\n');
  expect(await rows('label')).toEqual([['outer'], ['wrapped']]);
});

test('an answer finds its column as a heading does, and is refused if it has none', async () => {
  const { load, rows } = await open(sqlite);
  const file = 'Label,Cost each\nx,1.234';
  const answering = (column) => ({
    map: new Map([['cost each', 'price']]),
    answers: new Map([[`decimal:${column}`, 'comma']]),
  });
  await load(file, answering('cost_each'));
  await load(file, answering('price'));
  expect
    .soft(reasons(await load(file, answering('Cost eech'))))
    .toEqual([expect.stringMatching(/no column “Cost eech”/)]);
  expect(await rows('price')).toEqual([[1234], [1234]]);
});

test('a whole number that a workbook holds rounded is refused', async () => {
  const { load, rows } = await open(sqlite);
  const book = (value) => workbook({ one: [inline('count'), `<c><v>${value}</v></c>`] });
  expect(reasons(await load(await book('1.23456789012346E+17')))).toEqual([expect.stringMatching(/has shortened/)]);
  await load(await book('4.006381333931E+12'));
  await load(await book('5E+12'));
  expect(await rows('count')).toEqual([[4006381333931], [5e12]]);
});

test('half of a surrogate pair is refused, and not stored as another character', async () => {
  const { load } = await open(sqlite);
  expect(reasons(await load('[{"label":"a\\ud83d"}]'))).toEqual([expect.stringMatching(/surrogate/)]);
});

class Thing extends BreadModel {
  id = null;
  count = null;
  price = null;
}

class ThingManager extends BreadManager<any> {
  fetchClass = Thing;
  tableName = 'things';
  properties: any = {
    id: { type: 'int', primary: true },
    count: { type: 'int', insert: true, validate: z.number().max(100) },
    price: { type: 'decimal', label: 'Buying price' },
  };

  override getFieldAccess() {
    return { price: 'hidden' } as const;
  }
}

test('keeping misfits is no way around a property’s own rule', async () => {
  const { load, rows } = await open(sqlite, '', [ThingManager]);
  expect((await load('count\n5000 or so', { keepMisfits: true })).counts).toMatchObject({ added: 0, failed: 1 });
  expect(await rows('count')).toEqual([]);
});

test('matching by a hidden field is refused without its label', async () => {
  const { db, load } = await open(sqlite, '', [ThingManager]);
  const attempt = db.actAs({ name: 'ann', role: 'admin' }, () => load('count\n1', { match: ['price'] }));
  await expect(attempt).rejects.toThrow(/^(?!.*Buying).*price/);
});
