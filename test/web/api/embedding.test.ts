import { Validator } from '@seriousme/openapi-schema-validator';
import Fastify from 'fastify';
import { expect, test } from 'vitest';
import { BreadDatabase } from '../../../app/model/BreadDatabase.js';
import { BreadManager } from '../../../app/model/BreadManager.js';
import { BreadModel } from '../../../app/model/BreadModel.js';
import { ValueError } from '../../../app/types/PropertyType.js';
import { breadAdmin } from '../../../app/web/breadAdmin.js';
import { sqlite } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { apiOf } from './client.js';

const SCHEMA = `create table pins (id SERIAL_KEY, place text); insert into pins (place) values ('1;2'), ('3;4')`;

const point = {
  name: 'point',
  kind: 'text',
  widget: 'text',
  operators: [],
  schema: (z) => z.object({ x: z.number(), y: z.number() }),
  parse(text) {
    const [x, y] = text.split(';').map(Number);
    if (Number.isNaN(x + y)) throw new ValueError('Give x;y.');
    return { x, y };
  },
  load: (stored) => point.parse(stored),
  store: ({ x, y }) => `${x};${y}`,
  format: ({ x, y }) => `(${x}, ${y})`,
  toInput: (value) => point.store(value),
};

class Pin extends BreadModel {}

class PinManager extends BreadManager<any> {
  fetchClass = Pin;
  tableName = 'pins';
  properties: any = { id: { type: 'int', primary: true }, place: { type: point, insert: true, update: true } };
}

test('a value of a project’s own type travels as its text', async () => {
  const site = await openSite(sqlite.create(SCHEMA), { database: { managers: [PinManager] } });
  const api = await apiOf(site);
  expect((await api.patch('/api/Pin/1', { place: '5;6' })).json.place).toBe('5;6');
  expect((await site.db.manager('Pin').get(1)).place).toEqual({ x: 5, y: 6 });
  expect((await api.patch('/api/Pin/1', { place: 'here' })).errors).toEqual({ place: 'Give x;y.' });
  expect(await new Validator().validate(api.document)).toEqual({ valid: true });
});

test('under a prefix, every address that is given out has it', async () => {
  const database = await BreadDatabase.open(await sqlite.create(SCHEMA), { discover: true });
  const fastify = await Fastify().register(breadAdmin, { database, prefix: '/admin' });
  const get = async (url) => (await fastify.inject(url)).json();
  expect((await get((await get('/admin/api/pins?size=1')).next)).data).toMatchObject([{ id: 2 }]);
  expect((await fastify.inject({ method: 'POST', url: '/admin/api/pins', body: {} })).headers.location).toBe(
    '/admin/api/pins/3',
  );
  expect((await get('/admin/api/-/openapi.json')).servers).toEqual([{ url: '/admin/api' }]);
  await fastify.close();
  await database.close();
});

test('a read-only site describes no writes, and takes none', async () => {
  const api = await apiOf(await openSite(sqlite.create(SCHEMA), { database: { readOnly: true } }));
  expect(Object.values<object>(api.document.paths).flatMap(Object.keys)).toEqual(['get', 'parameters', 'get']);
  expect((await api.patch('/api/pins/1', { place: '' })).status).toBe(403);
});

test('writes are in the history', async () => {
  const site = await openSite(sqlite.create(SCHEMA), { history: true });
  await (await apiOf(site)).patch('/api/pins/1', { place: 'Harbour' });
  expect((await site.get('/data/pins/1/history')).main.texts('ins')).toEqual(['Harbour']);
});
