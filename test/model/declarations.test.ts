import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { BreadDatabase, BreadModel } from '../../app/model/index.js';
import { failure } from '../db/connect.js';
import { engines } from '../support/engines.js';
import { createLibrary, declare, TagManager } from './library.js';

class Eager extends BreadModel {
  others = [];
}
const OTHERS = { kind: 'oneToMany', class: 'Tag', on: { id: 'id' } };
const READ = { insert: false, update: false };

describe.each(engines)('checking declarations on $name', (engine) => {
  let target: string;
  beforeAll(async () => {
    target = await createLibrary(engine);
  });
  const mistakes = async (...managers: any[]) =>
    (await failure(BreadDatabase.open(target, { managers: [TagManager, ...managers] }))).mistakes;

  it.each<[string, object, object]>([
    ['tableName: no table "bookz". Did you mean "books"?', {}, { tableName: 'bookz' }],
    ['properties.titel: the table "books" has no column "titel". Did you mean "title"?', { titel: 'text' }, {}],
    ['properties.title: no type "txt". Did you mean "text"?', { title: 'txt' }, {}],
    ['properties.title: no option "requird"', { title: { type: 'text', requird: true } }, {}],
    ['properties.cover: a date does not fit', { cover: 'date' }, {}],
    ['properties.kind: a list needs options', { kind: 'list' }, {}],
    ["properties: the table's key is id", { id: { type: 'int', primary: false } }, {}],
    [
      'properties.stock: no model "Tga". Did you mean "Tag"?',
      { stock: { type: 'int', foreignKey: { class: 'Tga' } } },
      {},
    ],
    [
      'properties.title: Tag.name is not unique',
      { title: { type: 'text', foreignKey: { class: 'Tag', key: 'name' } } },
      {},
    ],
    [
      'properties.far: no foreignKey fills it',
      { far: { type: 'text', ...READ, foreign: { class: 'Tag', field: 'name' } } },
      {},
    ],
    ['properties.sum.computed: ', { sum: { type: 'int', ...READ, computed: 'nope + 1' } }, {}],
    ['defaultOrderBy: Book has no property "di"', {}, { defaultOrderBy: { di: 'asc' } }],
    ['availableFilters.id: it has no foreignKey to list', {}, { availableFilters: { id: { source: 'list' } } }],
    [
      'relationships.others: Tag has no foreign keys to Book',
      {},
      { relationships: { others: { kind: 'oneToMany', class: 'Tag' } } },
    ],
    ['relationships.others: no kind "hasMany"', {}, { relationships: { others: { kind: 'hasMany' } } }],
    [
      'relationships.others.where: Tag has no property “nme”',
      {},
      { relationships: { others: { ...OTHERS, where: { nme: 1 } } } },
    ],
    ['relationships.others: Eager gives it a default', {}, { fetchClass: Eager, relationships: { others: OTHERS } }],
    [
      'children[0]: no onDelete "nullify"',
      { author_id: { type: 'int', foreignKey: { class: 'Book' } } },
      { children: [{ class: 'Book', onDelete: 'nullify' }] },
    ],
    [
      'inheritance.classes.x: this is not a subclass',
      { kind: 'text' },
      { inheritance: { property: 'kind', classes: { x: Eager } } },
    ],
  ])('reports %s', async (mistake, columns, members) => {
    expect(await mistakes(declare('Book', 'books', { id: 'int', ...columns }, members))).toEqual([
      expect.stringContaining(`BookManager.${mistake}`),
    ]);
  });

  it('reports the mistakes of all managers together', async () => {
    expect(
      await mistakes(
        declare('A', 'authors', { id: 'int', x: 'text', name: 'nope' }),
        declare('B', 'none', { id: 'int' }),
      ),
    ).toHaveLength(3);
  });
});

it('makes each marked mistake a compile error, and nothing else', () => {
  const options =
    '--ignoreConfig --noEmit --strict --skipLibCheck --target es2023 --module nodenext --types node'.split(' ');
  const { stdout, status } = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', ...options, 'test/model/compileErrors.ts'],
    { encoding: 'utf8' },
  );
  expect([stdout, status]).toEqual(['', 0]);
});

/** The packages that importing `name` loads, and our own folders, which the build names at the head of each module. */
function loadedBy(name) {
  const hook = `import { writeSync } from 'node:fs';
    export function load(url, context, next) { writeSync(1, url + '\\n'); return next(url, context); }`;
  const script = `(await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    await import('${name}');`;
  const urls = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  const code = urls.match(/^file:.*/gm).map((url) => readFileSync(new URL(url), 'utf8'));
  const packages = urls.match(/(?<=node_modules\/)[^/]+/g) ?? [];
  return [...new Set([...packages, ...code.join('\n').match(/(?<=^\/\/ (app|node_modules)\/)\w+(?=\/)/gm)])].sort();
}

it('loads no web package, no driver and no zod with bread-admin/model', () => {
  expect(loadedBy('bread-admin/model')).toEqual(['db', 'kysely', 'messages', 'model', 'types']);
  expect(loadedBy('bread-admin')).toEqual(expect.arrayContaining(['fastify', 'web']));
});
