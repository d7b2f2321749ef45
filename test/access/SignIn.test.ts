import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Attempts } from '../../app/access/Attempts.js';
import { Sessions } from '../../app/access/Sessions.js';
import { SignIn } from '../../app/access/SignIn.js';
import { Tokens } from '../../app/access/Tokens.js';
import { Users } from '../../app/access/Users.js';
import { Connection } from '../../app/db/Connection.js';
import { Store } from '../../app/store/Store.js';
import { engines } from '../support/engines.js';

const PASSWORD = 'crème brûlée';
const HOUR = 3_600_000;
const ANN = { name: 'Ann', role: 'editor' };

function later(milliseconds) {
  const now = Date.now();
  const clock = vi.spyOn(Date, 'now').mockReturnValue(now + milliseconds);
  onTestFinished(() => clock.mockRestore());
}

describe.each(engines)('sign-in on $name', (engine) => {
  /** The server and the command line each have a connection of their own, as they do in use. */
  async function setUp(options = {}) {
    const target = await engine.create();
    const store = Store.of(new Connection(target));
    const users = new Users(store);
    await users.add('Ann', 'editor', PASSWORD);
    const connection = new Connection(target, options);
    const signIn = new SignIn(connection);
    onTestFinished(
      async () => void (await Promise.all([store.connection.close(), connection.close(), signIn.close()])),
    );
    const logIn = (name = 'Ann', password = PASSWORD) => signIn.logIn(name, password, '127.0.0.1', HOUR);
    return { store, users, connection, signIn, logIn, tokens: new Tokens(store) };
  }

  it('takes a name in any case, with spaces around it, and a password in any Unicode form', async () => {
    const { signIn, logIn, users } = await setUp();
    expect(await signIn.bySession(await logIn(' aNN ', PASSWORD.normalize('NFD')))).toEqual(ANN);
    expect(await logIn('Ann', 'another one')).toBeNull();
    expect(await logIn('Bob\0')).toBeNull();
    await expect(users.add('ANN', 'admin', PASSWORD)).rejects.toThrow('already a user');
    await expect(users.add('Bob', 'admin', 'short')).rejects.toThrow('8 to 1,000 characters');
  });

  it('stores and logs no password and no token', async () => {
    const { store, users, logIn, tokens } = await setUp();
    store.connection.logQueries();
    await users.setPassword('Ann', PASSWORD);
    await logIn(PASSWORD, 'typed in the wrong box');
    const secrets = [PASSWORD, await logIn(), await tokens.issue('Ann')];
    const log = store.connection.getQueries().flatMap((entry) => entry.values.map(String));
    expect(log.join()).not.toContain('scrypt$');
    for (const table of ['users', 'sessions', 'tokens', 'attempts']) {
      const rows = await store.connection.fetchAll(`select * from _bread_${table}`);
      expect(rows.length).toBeGreaterThan(0);
      for (const secret of secrets) expect(JSON.stringify([rows, log])).not.toContain(secret);
    }
  });

  it.each<[string, any]>([
    ['logout', ({ signIn }, token) => signIn.logOut(token)],
    ['a password change', ({ users }) => users.setPassword('ann', PASSWORD)],
    ['removal', ({ users }) => users.remove('ann')],
    ['expiry', () => later(HOUR)],
  ])('ends a session on %s', async (_, end) => {
    const parts = await setUp();
    const token = await parts.logIn();
    expect(await parts.signIn.bySession(token)).toEqual(ANN);
    await end(parts, token);
    expect(await parts.signIn.bySession(token)).toBeNull();
  });

  it('does not honour a session that started with a password that was changed meanwhile', async () => {
    const { store, users, signIn } = await setUp();
    const checked = await users.get('Ann');
    await users.setPassword('Ann', 'a new password');
    expect(await signIn.bySession(await new Sessions(store, users).start(checked, HOUR))).toBeNull();
  });

  it('applies a new role to a token at once, and ends it on expiry, revocation and removal', async () => {
    const { users, signIn, tokens } = await setUp();
    const [brief, revoked, kept] = [
      await tokens.issue('ann', { lifetime: HOUR }),
      await tokens.issue('ann'),
      await tokens.issue('ann'),
    ];
    expect(await signIn.byBearer(brief)).toEqual(ANN);
    expect(await signIn.bySession(brief)).toBeNull();
    later(HOUR);
    expect(await signIn.byBearer(brief)).toBeNull();
    await tokens.revoke(2);
    expect(await signIn.byBearer(revoked)).toBeNull();
    await users.setRole('ann', 'viewer');
    expect(await signIn.byBearer(kept)).toEqual({ name: 'Ann', role: 'viewer' });
    await users.remove('ann');
    await users.add('Bob', 'admin', PASSWORD);
    expect(await signIn.byBearer(kept)).toBeNull();
  });

  it('stays on when the last user is removed, until it is switched off', async () => {
    const { users, signIn } = await setUp();
    await expect(users.switchOff()).rejects.toThrow('Remove every user');
    await users.remove('Ann');
    expect(await signIn.isOn()).toBe(true);
    await users.switchOff();
    await vi.waitFor(async () => expect(await signIn.isOn()).toBe(false));
  });

  it('allows five attempts at a name from an address, over all connections, for 15 minutes', async () => {
    const { store, connection, logIn } = await setUp();
    const both = [new Attempts(store), new Attempts(Store.of(connection))];
    for (const name of ['Ann', 'Nobody']) {
      const tries = await Promise.allSettled([...Array(8).keys()].map((n) => both[n % 2].take(name, '127.0.0.1')));
      expect(tries.filter(({ status }) => status === 'fulfilled')).toHaveLength(5);
      await expect(logIn(name)).rejects.toThrow('Try again in 15 minutes.');
    }
    await both[0].take('Ann', '127.0.0.2');
    later(HOUR / 4);
    expect(await logIn()).not.toBeNull();
  });

  it('limits an address over all names, and a name over all addresses', async () => {
    const { store, users } = await setUp();
    const attempts = new Attempts(store);
    await store.connection.transaction(async () => {
      for (let n = 0; n < 50; n++) {
        await attempts.take(`user ${n}`, '127.0.0.1');
        await attempts.take('Ann', `127.0.1.${n}`);
      }
    });
    await expect(attempts.take('another', '127.0.0.1')).rejects.toThrow('Too many');
    await expect(attempts.take('Ann', '127.0.0.2')).rejects.toThrow('Too many');
    await users.setPassword('Ann', PASSWORD);
    await attempts.take('Ann', '127.0.0.2');
  });

  it('works on a read-only connection, without writing to the database', async () => {
    const { store, users, signIn, logIn } = await setUp({ readOnly: true });
    const token = await logIn();
    expect(await signIn.bySession(token)).toEqual(ANN);
    expect(await store.connection.fetchValue('select count(*) from _bread_sessions')).toBe(0);
    await users.setPassword('Ann', 'a new password');
    expect(await signIn.bySession(token)).toBeNull();
  });
});
