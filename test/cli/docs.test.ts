import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProgram } from '../../app/cli/createProgram.js';

const page = readFileSync('docs/commands.md', 'utf8');
const sections = page.split(/^## /m);
const flagsIn = (text) => text.match(/(?<=[`[ ])--[a-z][a-z-]*/g) ?? [];

function leaves(command, path: string[] = []) {
  if (command.commands.length === 0) return [{ path, name: path.join(' '), command }];
  return command.commands.flatMap((child) => leaves(child, [...path, child.name()]));
}

/** A command's section, with the sections on shared flags that it links to, and those that they link to. */
function textFor(heading) {
  const text = sections.find((section) => section.toLowerCase().startsWith(`${heading}\n`)) ?? '';
  return text + [...text.matchAll(/\(#(\w+)-flags\)/g)].map(([, name]) => textFor(`${name} flags`)).join('');
}

const commands = leaves(createProgram());

test.each(commands)('$name is documented with each of its flags', ({ path, name, command }) => {
  const text = textFor(path[0]);
  expect(text).toContain(`bread-admin ${name}`);
  expect(command.options.map((option) => option.long).filter((flag) => !flagsIn(text).includes(flag))).toEqual([]);
});

test('no flag is documented that does not exist', () => {
  const known = ['--help', '--version', ...commands.flatMap(({ command }) => command.options.map(({ long }) => long))];
  expect(flagsIn(page).filter((flag) => !known.includes(flag))).toEqual([]);
});
