import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { sources } from './sources.js';

const pages = [['README.md', readFileSync('README.md', 'utf8')], ...sources('docs', '.md')];

test('every example compiles against the built package', () => {
  const compilerOptions = {
    ...JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions,
    paths: { 'bread-admin': [resolve('dist/index.d.ts')], 'bread-admin/model': [resolve('dist/model/index.d.ts')] },
  };
  const folder = folderWith({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  for (const name of ['models', 'managers']) cpSync(name, join(folder, name), { recursive: true });
  const examples = pages.flatMap(([path, text]) =>
    [...text.matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(([, code], at) => {
      // An example that names its file is put there, so that the next one can import it.
      const name =
        /^\/\/ ((?:models|managers)\/\S+\.ts)\n/.exec(code)?.[1] ?? `examples/${path.replace(/\W/g, '-')}-${at + 1}.ts`;
      return [join(folder, name), `${code}export {};\n`];
    }),
  );
  for (const [file, code] of examples) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
  }
  const { stdout, status } = spawnSync(process.execPath, [resolve('node_modules/typescript/bin/tsc')], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect(examples.length).toBeGreaterThan(10);
  expect([stdout, status]).toEqual(['', 0]);
}, 120_000);

test('every link leads to a page, and to a heading that it has', () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .trim()
      .replaceAll(' ', '-');
  const broken = pages.flatMap(([path, text]) =>
    [...text.replace(/^```[\s\S]*?^```/gm, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(path), file) : path;
        const headings = () =>
          readFileSync(target, 'utf8')
            .match(/^#+ .*/gm)
            .map(slug);
        return existsSync(target) && (!anchor || headings().includes(anchor)) ? [] : `${path}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});

test('the README names every page', () => {
  expect(
    pages
      .slice(1)
      .map(([path]) => path)
      .filter((path) => !pages[0][1].includes(`(${path})`)),
  ).toEqual([]);
});

test('every option and method of the public interface is named in the docs', () => {
  const promised = JSON.parse(readFileSync('test/interface.json', 'utf8'));
  const words = new Set(pages.flatMap(([, text]) => text.match(/\w+/g)));
  const members = [...promised['bread-admin/model'], ...promised['bread-admin']].filter((name) =>
    /\.(?!constructor)/.test(name),
  );
  expect(members.length).toBeGreaterThan(100);
  expect(members.filter((name) => !words.has(name.split('.')[1]))).toEqual([]);
});
