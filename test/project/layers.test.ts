import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { sources } from './sources.js';

const LEVELS = {
  messages: 0,
  db: 1,
  types: 2,
  model: 3,
  store: 4,
  access: 5,
  history: 5,
  transfer: 5,
  web: 6,
  'index.js': 7,
  cli: 8,
};
const files = sources('app', '.ts');
const importsOf = (text) => [...text.matchAll(/(?:from |import\()'([^']+)'/g)].map((match) => match[1]);
const layerOf = (path) => path.split('/')[1].replace(/\.ts$/, '.js');

test('a folder imports only from those below it', () => {
  const upwards = files.flatMap(([path, text]) =>
    importsOf(text)
      .filter((name) => name.startsWith('.'))
      .map((name) => posix.join(posix.dirname(path), name))
      .filter((target) => layerOf(target) !== layerOf(path) && !(LEVELS[layerOf(target)] < LEVELS[layerOf(path)]))
      .map((target) => `${path} imports ${target}`),
  );
  expect(files.length).toBeGreaterThan(100);
  expect(upwards).toEqual([]);
});

test('only app/db knows which engine it runs on', () => {
  const knowing = files.filter(
    ([path, text]) => !path.startsWith('app/db/') && /engine\.name|db\/(sqlite|postgres)\//.test(text),
  );
  expect(knowing.map(([path]) => path)).toEqual([]);
});

test('every dependency is used, and every package that is imported is a dependency', () => {
  const declared = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies).filter(
    (name) => !name.startsWith('@types/'),
  );
  const imported = files
    .flatMap(([, text]) => importsOf(text))
    .filter((name) => !/^(\.|node:|#|\$|bread-admin)/.test(name));
  const packages = imported.map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)[0]);
  expect(packages.filter((name) => !declared.includes(name))).toEqual([]);
  expect(declared.filter((name) => !files.some(([, text]) => new RegExp(`['\`]${name}['/]`).test(text)))).toEqual([]);
});
