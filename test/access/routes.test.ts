import { beforeAll, describe, expect, it } from 'vitest';
import { Users } from '../../app/access/Users.js';
import { Store } from '../../app/store/Store.js';
import { engines } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { addresses, openOffice, ROUTES } from './office.js';

const PUBLIC = [
  'GET /healthz',
  'GET /colors.css',
  'GET /assets/:version/*',
  'GET /login',
  'POST /login',
  'POST /logout',
];
const VALUES = { model: ['Person', 'Nothing'], id: ['1'], change: ['1'], field: ['photo'], name: ['shout'] };

const nameOf = ({ method, path }) => `${method} ${path}`;
const guarded = ROUTES.filter((route) => !PUBLIC.includes(nameOf(route)));

/** The admin opens the page, and the visitor sends its form. */
const form =
  (url, changes = {}) =>
  async (visitor, admin) =>
    visitor.submit(await admin.get(url), changes);
const json = (method, url, payload?) => (visitor) => visitor.request(url, { method, payload });

function upload(visitor) {
  const fields = new FormData();
  fields.set('_bread_file', new File(['name\nImported\n'], 'people.csv'));
  return visitor.post('/data/Person/-/import', fields);
}

/** A request for each route that writes. Each succeeds for an admin, so its refusal shows a rule at work. */
const WRITES = {
  'POST /data/:model/add': form('/data/Person/add', { name: 'New' }),
  'POST /data/:model/:id/edit': form('/data/Person/1/edit', { name: 'Edited' }),
  'POST /data/:model/:id/copy': form('/data/Person/1/copy'),
  'POST /data/:model/:id/delete': form('/data/Task/1/delete'),
  'POST /data/:model/-/bulk': form('/data/Person/-/bulk?_bread_do=edit&_bread_field=grade&_bread_all=1', {
    grade: 'A',
  }),
  'POST /data/:model/-/action/:name': (visitor) => visitor.post('/data/Person/-/action/hire'),
  'POST /data/:model/:id/action/:name': (visitor) => visitor.post('/data/Person/2/action/shout'),
  'POST /history/:change/undo': (visitor) => visitor.post('/history/11/undo'),
  'POST /api/:model': json('POST', '/api/Person', { name: 'Posted' }),
  'PATCH /api/:model/:id': json('PATCH', '/api/Person/1', { name: 'Patched' }),
  'DELETE /api/:model/:id': json('DELETE', '/api/Task/2'),
  'POST /data/:model/-/import': async (visitor) => {
    const preview = await upload(visitor);
    return preview.status === 200 ? visitor.submit(preview, { _bread_commit: '1' }) : preview;
  },
};
/** One writes only the visitor's own saved views, and the other always answers 405. */
const HARMLESS = ['POST /data/:model/-/views', 'PUT /api/:model/:id'];

describe('routes.json', () => {
  it('opens only the known routes to strangers', () => {
    expect(
      ROUTES.filter((route) => route.public)
        .map(nameOf)
        .sort(),
    ).toEqual(PUBLIC.toSorted());
  });

  it('has no route that writes and is not tried below', () => {
    const writing = guarded.filter((route) => route.method !== 'GET').map(nameOf);
    expect(writing.sort()).toEqual([...Object.keys(WRITES), ...HARMLESS].sort());
  });
});

describe.each(engines)('every route on $name', (engine) => {
  let office;
  beforeAll(async () => {
    office = await openOffice(engine);
  });

  it.each(Object.entries(WRITES))(
    '%s writes for an admin, and not for a viewer, an unknown role or a stranger',
    async (_, send) => {
      const admin = office.as('admin');
      const before = await office.dump();
      expect((await send(office.visitor(), admin)).status).toBe(401);
      for (const role of ['viewer', 'unheard'])
        expect([403, 404]).toContain((await send(office.as(role), admin)).status);
      expect(await office.dump()).toEqual(before);
      expect((await send(admin, admin)).status).toBeLessThan(400);
      await expect.poll(office.dump, { timeout: 5000 }).not.toEqual(before);
    },
  );

  it('writes nothing on GET, and shows an unknown role nothing', async () => {
    const before = await office.dump();
    for (const url of guarded.filter(({ method }) => method === 'GET').flatMap(({ path }) => addresses(path, VALUES))) {
      expect((await office.as('admin').get(url)).status, url).toBeLessThan(500);
      expect((await office.as('unheard').get(url)).body, url).not.toMatch(/secret|Patched|Lighthouse|salary/i);
    }
    expect(await office.dump()).toEqual(before);
  });

  it('turns a stranger away, alike for a table that exists and one that does not', async () => {
    const site = await openSite(engine.create('create table "Person" (id SERIAL_KEY)'), { history: true });
    await new Users(Store.of(site.db.connection)).add('ann', 'admin', 'a long password');
    for (const { method, path } of [...guarded, { method: 'GET', path: '/no/such/page' }]) {
      for (const url of addresses(path, { ...VALUES, id: ['1', 'k'.repeat(300)] })) {
        const { status, headers, body } = await site.request(url, { method });
        const expected = method === 'GET' && !url.startsWith('/api/') ? [303, '/login'] : [401, undefined];
        expect([status, headers.location?.split('?')[0]], `${method} ${url}`).toEqual(expected);
        expect(body).not.toMatch(/Person|sidebar/);
      }
    }
  });
});
