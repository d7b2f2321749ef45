import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../app/cli/createProgram.js';
import { sources } from './sources.js';

const SNAPSHOT = 'test/interface.json';
const read = (path) => readFileSync(path, 'utf8');

const declarations = sources('dist', '.d.ts').map(([, text]) => text);

/** The members of a class or an interface, with those of the interfaces that it extends. */
function membersOf(text, name) {
  const pattern = `^export (?:declare )?(?:abstract )?(class|interface) ${name}\\b(.*)\\{\\n([\\s\\S]*?)^\\}`;
  const [, kind, heading = '', body = ''] = new RegExp(pattern, 'm').exec(text) ?? [];
  const bases = kind === 'interface' ? (/ extends ([\w, ]+) $/.exec(heading)?.[1].split(', ') ?? []) : [];
  return [
    ...[...body.matchAll(/^ {4}(?:(?:static|abstract|readonly|get|set) )*(\w+)[?(:<]/gm)].map(([, member]) => member),
    ...bases.flatMap((base) => declarations.flatMap((other) => membersOf(other, base))),
  ];
}

function exportsOf(file) {
  return [...read(file).matchAll(/^export (?:type )?(\*|\{[^}]*\}) from '(.+)';/gm)].flatMap(([, list, from]) => {
    const source = from.startsWith('.') ? join(dirname(file), from.replace(/\.js$/, '.d.ts')) : null;
    if (list === '*') return exportsOf(source);
    const names = list.replace(/\btype /g, '').match(/\w+/g);
    return names.flatMap((name) => [
      name,
      ...(source ? membersOf(read(source), name) : []).map((member) => `${name}.${member}`),
    ]);
  });
}

function commandsOf(command, path = '') {
  return command.commands.flatMap((child) => {
    const name = `${path}${child.name()}`;
    const usage = child.registeredArguments.map((argument, at) => `${name} ${at + 1}:${argument.name()}`);
    return [
      name,
      ...usage,
      ...child.options.map((option) => `${name} ${option.long}`),
      ...commandsOf(child, `${name} `),
    ];
  });
}

const model = exportsOf('dist/model/index.d.ts');
const current = {
  'bread-admin/model': model,
  'bread-admin': exportsOf('dist/index.d.ts').filter((name) => !model.includes(name)),
  commands: commandsOf(createProgram()),
  routes: JSON.parse(read('routes.json')).map(({ method, path }) => `${method} ${path}`),
};

if (process.env.UPDATE_INTERFACE) {
  const kept = JSON.parse(read(SNAPSHOT));
  const merged = Object.entries(current).map(([part, names]) => [
    part,
    [...new Set([...(kept[part] ?? []), ...names])].sort(),
  ]);
  writeFileSync(SNAPSHOT, `${JSON.stringify(Object.fromEntries(merged), null, 2)}\n`);
}

test.each(Object.keys(current))('%s keeps all that it has promised, and promises nothing by accident', (part) => {
  const promised = JSON.parse(read(SNAPSHOT))[part];
  expect(
    promised.filter((name) => !current[part].includes(name)),
    'gone',
  ).toEqual([]);
  expect(
    current[part].filter((name) => !promised.includes(name)),
    'new',
  ).toEqual([]);
});

test('bread-admin exports all that bread-admin/model does', async () => {
  expect(await import('../../app/index.js')).toMatchObject({ ...(await import('../../app/model/index.js')) });
});
