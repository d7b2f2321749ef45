import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { sources } from './sources.js';

const french = JSON.parse(readFileSync('app/messages/catalogues/fr.json', 'utf8'));
const texts = new Set(
  [...sources('app', '.ts'), ...sources('templates', '.eta')].flatMap(([, text]) =>
    [...text.matchAll(/\b(?:msg|t)\(\s*(?:'((?:[^'\\]|\\.)+)'|"((?:[^"\\]|\\.)+)")/g)].map((match) =>
      (match[1] ?? match[2]).replace(/\\(.)/g, '$1'),
    ),
  ),
);
const shape = (text) => text.split('|').map((form) => [...new Set(form.match(/\{\w+\}/g))].sort().join());
if (process.env.DUMP)
  writeFileSync(
    process.env.DUMP,
    JSON.stringify(
      [...texts].filter((text) => !(text in french)),
      null,
      0,
    ),
  );

test('French has every text, and none that is no longer used', () => {
  const wanted = [...texts].filter((text) => /\p{L}/u.test(text.replace(/\{\w+\}/g, '')));
  expect(wanted.length).toBeGreaterThan(300);
  expect(wanted.filter((text) => !Object.hasOwn(french, text))).toEqual([]);
  expect(Object.keys(french).filter((text) => !texts.has(text))).toEqual([]);
});

test('a translation has the placeholders of its English, in each of its forms', () => {
  const all = (text) => new Set(shape(text).join().split(','));
  expect(
    Object.keys(french).filter((text) => [...all(french[text])].some((name) => name && !all(text).has(name))),
  ).toEqual([]);
  expect(Object.keys(french).filter((text) => shape(french[text]).at(-1) !== shape(text).at(-1))).toEqual([]);
});

test('no template has words of its own', () => {
  const bare = sources('templates', '.eta').flatMap(([path, text]) => {
    const markup = text.replace(/<%[\s\S]*?%>/g, '');
    const shown = [
      markup.replace(/<(kbd|code)\b[\s\S]*?<\/\1>|<[^>]*>|[\w-]+="[^"]*"|&\w+;/g, ' '),
      ...(markup.match(/(?<=(?:title|placeholder|aria-label|alt)=")[^"]*/g) ?? []),
    ];
    return path.endsWith('attributes.eta')
      ? []
      : (shown.join(' ').match(/\b[A-Z]?[a-z]{2,}\b/g) ?? []).map((word) => `${path}: ${word}`);
  });
  expect(bare).toEqual([]);
});

test('a French site speaks French, and reads and shows French numbers', async () => {
  const site = await openSite(sqlite.create('create table prices (id integer primary key, amount real not null)'), {
    database: { locale: 'fr' },
  });
  const form = await site.get('/data/prices/add');
  expect((await site.submit(form)).main.one('.error').text).toBe('Ce champ est obligatoire.');
  expect((await site.submit(form, { amount: '1.234' })).status).toBe(422);
  const saved = await site.follow(await site.submit(form, { amount: '1 234,5' }));
  expect([saved.page.one('html').attributes.lang, saved.main.texts('dd').at(-1)]).toEqual(['fr', '1234,5']);
});
