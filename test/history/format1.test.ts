import { copyFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { dump } from './shop.js';

// The fixture stands for the databases that are in use. Never make it again: a new format gets a fixture of its own.
const FIXTURE = new URL('../fixtures/format1.sqlite', import.meta.url);
const TOKEN = 'bread_JmzX9db73cLvc9ryzPZSgbSqcdHIGhr8dWrgZhGL_sc';

test('a database in format 1 keeps its user, token, view and history, and an old change can be undone', async () => {
  const path = await sqlite.create();
  copyFileSync(FIXTURE, path);
  const site = await openSite(path, { history: true });
  expect((await site.get('/api/teams')).status).toBe(401);
  expect((await site.get('/api/teams', { authorization: `Bearer ${TOKEN}` })).body).toContain('Milan');
  await site.submit(await site.get('/login'), { name: 'admin', password: 'format one fixture' });
  expect((await site.get('/data/teams')).main.text).toContain('By city');
  expect((await site.get('/history/1')).main.texts('del')).toEqual(['Rome']);

  for (const id of [1, 2]) expect((await site.post(`/history/${id}/undo`)).status).toBe(303);
  expect(await dump(site.db)).toEqual({
    teams: [
      [1n, 'Reds', 'Oslo', Buffer.from([0, 255]), 7, 1n],
      [2n, 'Blues', 'Rome', null, null, 2n],
    ],
    players: [
      ['Bo', 1n, 4n],
      ['Cy', 1n, 9007199254740993n],
    ],
  });
});
