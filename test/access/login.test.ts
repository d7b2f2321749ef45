import { describe, expect, it, vi } from 'vitest';
import { Tokens } from '../../app/access/Tokens.js';
import { Users } from '../../app/access/Users.js';
import { Connection } from '../../app/db/Connection.js';
import { Store } from '../../app/store/Store.js';
import { clientNetwork } from '../../app/web/signIn/clientNetwork.js';
import { engines, sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';

const SCHEMA = `create table notes (id SERIAL_KEY, title text, body text, photo BYTES);
  insert into notes (title, body) values ('First', 'one')`;
const ANN = { name: 'ann', password: 'a long password' };

async function withUser(engine, options = {}) {
  const site = await openSite(engine.create(SCHEMA), options);
  const store = Store.of(site.db.locator.getWrite());
  await new Users(store).add(ANN.name, 'editor', ANN.password);
  return Object.assign(site, { store });
}

describe.each(engines)('signing in on $name', (engine) => {
  it('starts on a running server when another program adds a user, and holds on a second server', async () => {
    const site = await openSite(engine.create(SCHEMA));
    expect((await site.get('/data/notes')).status).toBe(200);
    const other = new Connection(site.target);
    await new Users(Store.of(other)).add(ANN.name, 'viewer', ANN.password);
    await other.close();
    await vi.waitFor(async () => expect((await site.get('/data/notes')).status).toBe(303));

    const login = await site.follow(await site.get('/data/notes?q=First'));
    expect(login.body).not.toContain('Notes');
    expect((await site.submit(login, ANN)).headers.location).toBe('/data/notes?q=First');
    const second = await openSite(site.target);
    Object.assign(second.cookies, site.cookies);
    expect((await second.get('/data/notes')).page.text).toContain('Signed in as ann (viewer)');
    await site.post('/logout');
    expect((await second.get('/data/notes')).status).toBe(303);
  });

  it('keeps a form that was sent after the session ended, through a wrong password too', async () => {
    const site = await withUser(engine);
    await site.post('/login', ANN);
    const form = await site.get('/data/notes/1/edit');
    await site.store.connection.perform('update _bread_sessions set expires_at = 0');
    const title = '"Crème" <b>&amp; 100%';
    const login = await site.submit(form, { title, photo: new File(['x'], 'me.png') });
    expect(login.status).toBe(401);
    const again = await site.submit(await site.submit(login, { ...ANN, password: 'mistyped' }), ANN);
    expect(again.main.text).toContain('“me.png” could not be kept');
    expect(await site.store.connection.fetchValue('select title from notes')).toBe('First');
    expect((await site.submit(again)).status).toBe(303);
    expect(await site.store.connection.fetchArrays('select title, body from notes')).toEqual([[title, 'one']]);
  });
});

describe('the sign-in page', () => {
  it('sets a cookie that scripts and other sites cannot use, Secure when a trusted proxy says TLS', async () => {
    const cookie = async (options) => {
      const site = await withUser(sqlite, options);
      return (await site.post('/login', ANN, { 'x-forwarded-proto': 'https' })).response.cookies[0];
    };
    const direct = await cookie({ sessionHours: 2 });
    expect(direct).toMatchObject({ httpOnly: true, sameSite: 'Lax', maxAge: 7200, path: '/' });
    expect(direct.secure).toBeUndefined();
    const proxied = await cookie({ trustProxy: '127.0.0.1' });
    expect(proxied.secure).toBe(true);
    expect(proxied.name).not.toBe(direct.name);
  });

  it('goes on only to a page of this site', async () => {
    const site = await withUser(sqlite, { prefix: '/admin' });
    await site.post('/admin/login', ANN);
    const after = async (next) => (await site.get(`/admin/login?${new URLSearchParams({ next })}`)).headers.location;
    const elsewhere = ['https://a.invalid/admin', '//a.invalid/admin/', '/\\a.invalid/admin/', '/\t/a.invalid/admin/'];
    for (const next of [...elsewhere, '/.//a.invalid', 'javascript:1', '/admin/../other', '/administer', '']) {
      expect(await after(next), next).toBe('/admin/');
    }
    expect(await after('/admin/data/é?q=a\r\nb')).toBe('/admin/data/%C3%A9?q=ab');
    expect((await site.post('/admin/login', { ...ANN, next: '//a.invalid' })).headers.location).toBe('/admin/');
  });

  it('answers alike for a wrong name and a wrong password, stops after five, and logs no secret', async () => {
    const lines = [];
    const site = await withUser(sqlite, { logger: { level: 'trace', stream: { write: (line) => lines.push(line) } } });
    await site.post('/login', ANN);
    const token = await new Tokens(site.store).issue('ann');
    await site.get('/data/notes', { authorization: `Bearer ${token}` });
    const guess = (name) => site.post('/login', { name, password: 'a wrong guess' });
    const [known, unknown] = await Promise.all([guess('ann'), guess('bob')]);
    expect([known.status, known.body]).toEqual([422, unknown.body.replace('"bob"', '"ann"')]);
    await Promise.all(['ann', 'ann', 'ann', 'ann'].map(guess));
    const blocked = await site.post('/login', ANN, { 'x-forwarded-for': '192.0.2.1' });
    expect(blocked.status).toBe(429);
    expect(Number(blocked.headers['retry-after'])).toBeGreaterThan(800);

    expect(lines.map((line) => JSON.parse(line).msg)).toContain('A sign-in failed');
    for (const secret of [ANN.password, 'a wrong guess', token, ...Object.values(site.cookies)]) {
      expect(lines.join()).not.toContain(secret);
    }
  });

  it('takes a bearer token in place of a session, and asks a program for one', async () => {
    const site = await withUser(sqlite);
    const token = await new Tokens(site.store).issue('ann');
    expect((await site.get('/data/notes', { authorization: `bearer ${token}` })).status).toBe(200);
    for (const refused of [await site.get('/api/notes'), await site.get('/', { authorization: 'Bearer stale' })]) {
      expect([refused.status, refused.headers['www-authenticate']]).toEqual([401, 'Bearer']);
    }
  });

  it.each([
    ['192.0.2.7:5000', '192.0.2.7'],
    ['::ffff:192.0.2.7', '192.0.2.7'],
    ['2001:DB8::7', '2001:db8:0:0::/64'],
    ['[2001:db8:0:1:2:3:4:5]:443', '2001:db8:0:1::/64'],
    ['anything else', 'unknown'],
  ])('counts attempts from %s as from %s', (address, network) => {
    expect(clientNetwork(address)).toBe(network);
  });
});

describe('a site with no sign-in', () => {
  it('refuses to listen beyond loopback, and says what to do', async () => {
    const site = await openSite(sqlite.create(SCHEMA));
    const listen = vi.spyOn(site.fastify, 'listen').mockResolvedValue('listening');
    for (const host of ['0.0.0.0', '::', '', '192.0.2.1']) {
      await expect(site.app.listen({ host })).rejects.toThrow('bread-admin user add');
    }
    expect(listen).not.toHaveBeenCalled();
    await new Users(Store.of(site.db.locator.getWrite())).add(ANN.name, 'admin', ANN.password);
    expect(await site.app.listen({ host: '0.0.0.0' })).toBe('listening');
  });

  it('answers only this machine, also when sign-in was switched off under it', async () => {
    const site = await withUser(sqlite);
    await new Users(site.store).remove('ann');
    expect((await site.get('/')).headers.location).toBe('/login');
    await new Users(site.store).switchOff();
    expect((await site.get('/', { 'x-forwarded-for': '127.0.0.1, ::1' })).status).toBe(200);
    const outsiders = [
      { remoteAddress: '192.0.2.1' },
      { headers: { host: 'admin.invalid' } },
      { headers: { 'x-forwarded-for': '127.0.0.1, 192.0.2.1' } },
      { headers: { forwarded: 'for="[2001:db8::1]";proto=https' } },
    ];
    for (const options of outsiders) {
      const visit = await site.request('/data/notes', options);
      expect(visit.status).toBe(403);
      expect(visit.body).not.toContain('Notes');
    }
  });

  it('does not start on tables of a newer format', async () => {
    const site = await withUser(sqlite);
    await site.store.connection.perform("update _bread_meta set value = '99' where name = 'format'");
    await expect(openSite(site.target)).rejects.toThrow('format 99');
    expect((await site.get('/data/notes')).main.text).toContain('Upgrade bread-admin');
  });
});

describe("a host application's authenticate hook", () => {
  it('decides who is let in and as what, and a form outlasts its session', async () => {
    let user = { name: 'ann', role: 'editor' };
    const site = await openSite(sqlite.create(SCHEMA), { authenticate: () => user });
    const form = await site.get('/data/notes/1/edit', { host: 'admin.invalid' });
    user.role = 'viewer';
    expect((await site.submit(form, { title: 'Second' })).status).toBe(403);
    user = null;
    expect((await site.get('/')).status).toBe(401);
    const held = await site.submit(form, { title: 'Second' });
    expect(held.status).toBe(401);
    user = { name: 'ann', role: 'editor' };
    expect((await site.follow(await site.submit(held))).main.text).toContain('Second');
  });
});
