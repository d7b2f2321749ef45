import { Validator } from '@seriousme/openapi-schema-validator';
import { beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Tokens } from '../../../app/access/Tokens.js';
import { Users } from '../../../app/access/Users.js';
import { BreadManager } from '../../../app/model/BreadManager.js';
import { BreadModel } from '../../../app/model/BreadModel.js';
import { ValidationError } from '../../../app/model/errors.js';
import { Store } from '../../../app/store/Store.js';
import { engines } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { apiOf } from './client.js';

class Player extends BreadModel {}
class Vault extends BreadModel {}

const id = { type: 'int', primary: true };
const open = (type, more = {}) => ({ type, insert: true, update: true, ...more });

class PlayerManager extends BreadManager<any> {
  fetchClass = Player;
  tableName = 'players';
  properties: any = {
    id,
    name: open('text', { required: true, help: 'As on the shirt.', validate: z.string().max(5) }),
    pin: open('password'),
    wage: open('moneyCents'),
    rank: open('int'),
    card: open('text'),
    vaultId: open('int', { column: 'vault_id', foreignKey: { class: 'Vault' } }),
  };
  getFieldAccess = (user): any => (user.role === 'coach' ? { wage: 'hidden', rank: 'readOnly' } : {});
  getVisibleRows = (user): any => (user.role === 'coach' ? { name: { ne: 'Scout' } } : null);

  afterLoad(player) {
    player.card &&= `…${player.card.slice(-2)}`;
  }

  beforeUpdate(player) {
    if (player.name === 'Ref') throw new ValidationError({ name: 'Referees do not play.' });
  }
}

class VaultManager extends BreadManager<any> {
  fetchClass = Vault;
  tableName = 'vaults';
  properties: any = { id };
}

const SCHEMA = `
  create table vaults (id SERIAL_KEY);
  create table players (id SERIAL_KEY, name text, pin text, wage integer, rank integer, card text, vault_id integer references vaults);
  insert into players (name, pin, wage, rank, card) values ('Kim', 'stored-pin', 4321, 1, '556677'), ('Scout', null, 1, 2, null)`;

describe.each(engines)('$name', (engine) => {
  let site;
  const as: any = {};
  const methods = ({ document }) =>
    Object.entries<object>(document.paths).map(([path, item]) =>
      [path, ...Object.keys(item).filter((key) => key !== 'parameters')].join(' '),
    );
  beforeAll(async () => {
    site = await openSite(engine.create(SCHEMA), {
      database: { managers: [PlayerManager, VaultManager] },
      roles: { coach: { Player: ['read', 'edit'] } },
    });
    const store = Store.of(site.db.connection);
    for (const role of ['admin', 'coach', 'viewer']) {
      await new Users(store).add(role, role, 'a long enough password');
      as[role] = await apiOf(site.visitor(), { authorization: `Bearer ${await new Tokens(store).issue(role)}` });
    }
  });

  test('nothing is answered without a token', async () => {
    for (const path of ['Player', 'Player/1', '-/openapi.json'])
      expect((await site.get(`/api/${path}`)).status).toBe(401);
  });

  test('a password can be set, and is never given out', async () => {
    const { json, headers } = await as.admin.post('/api/Player', { name: 'Lee', pin: 'open sesame' });
    expect((await site.db.manager('Player').get(json.id)).pin).toMatch(/scrypt/);
    expect(json).not.toHaveProperty('pin');
    expect((await as.admin.get('/api/Player')).text).not.toMatch(/pin|scrypt/);
    for (const query of ['columns=pin', 'sort=pin', 'pin=x'])
      expect((await as.admin.get(`/api/Player?${query}`)).status).toBe(400);
    expect(as.admin.document.components.schemas.Player.properties).not.toHaveProperty('pin');
    expect((await as.admin.delete(headers.location)).status).toBe(204);
  });

  test('hidden fields, rows and models are closed', async () => {
    const { coach } = as;
    expect((await coach.get('/api/Player')).json.data).toEqual([
      { _bread_id: '1', id: 1, name: 'Kim', rank: 1, card: '…77', vaultId: null },
    ]);
    for (const path of ['Player?wage=1', 'Player/1?columns=wage', 'Player?with=vault', 'Vault']) {
      expect((await coach.get(`/api/${path}`)).status).toBe(403);
    }
    expect((await coach.patch('/api/Player/2', { name: 'Mine' })).status).toBe(404);
    expect((await coach.patch('/api/Player/1', { wage: 4321, wagd: 1, rank: 2 })).errors).toEqual({
      wage: expect.stringMatching(/^Player has no property “wage”/),
      wagd: expect.not.stringContaining('wage'),
      rank: 'This field cannot be changed.',
    });
  });

  test('an ETag tells nothing of a hidden field, and a cent is a whole number', async () => {
    const { etag } = (await as.coach.get('/api/Player/1')).headers;
    expect((await as.admin.patch('/api/Player/1', { wage: '1250' })).json.wage).toBe(1250);
    expect((await as.admin.patch('/api/Player/1', { wage: '12.50' })).errors).toHaveProperty('wage');
    expect((await as.coach.get('/api/Player/1')).headers.etag).toBe(etag);
  });

  test('hooks and declared rules apply, and what afterLoad shows is not written back', async () => {
    const { coach } = as;
    expect((await coach.patch('/api/Player/1', { name: 'Ref' })).errors).toEqual({ name: 'Referees do not play.' });
    expect((await coach.patch('/api/Player/1', { name: 'Too long' })).errors).toHaveProperty('name');
    expect(
      (await coach.patch('/api/Player/1', { ...(await coach.get('/api/Player/1')).json, name: 'Kit' })).status,
    ).toBe(200);
    expect(await site.db.connection.fetchAll('select name, pin, card from players where id = 1')).toEqual([
      { name: 'Kit', pin: 'stored-pin', card: '556677' },
    ]);
  });

  test('a role is refused the methods that its document leaves out', async () => {
    expect(methods(as.coach)).toEqual(['/Player get', '/Player/{id} get patch']);
    expect(methods(as.viewer)).toEqual(['/Player get', '/Player/{id} get', '/Vault get', '/Vault/{id} get']);
    expect(methods(as.admin)).toContain('/Vault/{id} get patch delete');
    expect(JSON.stringify(as.coach.document)).not.toMatch(/wage|"vault"|schemas\/Vault/);
    expect((await as.coach.post('/api/Player', { name: 'New' })).status).toBe(403);
    expect((await as.coach.delete('/api/Player/1')).status).toBe(403);
    expect((await as.viewer.patch('/api/Player/1', {})).status).toBe(403);
  });

  test.each(['admin', 'coach', 'viewer'])('the document for %s is valid, and asks for a token', async (role) => {
    expect(await new Validator().validate(structuredClone(as[role].document))).toEqual({ valid: true });
    expect(as[role].document.security).toEqual([{ token: [] }]);
  });

  test('the document refuses what the API refuses', async () => {
    const { faults, post } = as.admin;
    for (const body of [{}, { name: null }, { name: 'Too long' }, { name: 'A', rank: 1.5 }, { name: 'A', rank: 'x' }]) {
      expect(faults(body, 'components', 'schemas', 'Player.insert')).not.toEqual([]);
      expect((await post('/api/Player', body)).status).toBe(422);
    }
    expect(faults({ _bread_id: '1', rank: 'x' }, 'components', 'schemas', 'Player')).not.toEqual([]);
  });
});
