import { Connection } from '../db/Connection.js';
import type { User } from '../model/Policy.js';
import { Store } from '../store/Store.js';
import { hashPassword, verifyPassword } from '../types/passwordHash.js';
import { Attempts } from './Attempts.js';
import { Sessions } from './Sessions.js';
import { Tokens } from './Tokens.js';
import { type Account, MAX_PASSWORD, Users } from './Users.js';

type Found = { account: Account; expiresAt: number } | undefined;

const REMEMBERED = 1000;

/** What a server needs of sign-in: who a token belongs to, and the start and end of sessions. */
export class SignIn {
  readonly #store: Store;
  readonly #users: Users;
  readonly #remembered = new Map<string, { user: User; expiresAt: number }>();
  #rememberedAt: string | null = null;
  #scratch: Promise<Store> | undefined;

  constructor(connection: Connection) {
    this.#store = Store.of(connection);
    this.#users = new Users(this.#store);
  }

  async isOn(): Promise<boolean> {
    return (await this.#store.state()).signIn;
  }

  /** Gives a session's token, or null for a wrong name or password. `lifetime` is in milliseconds. */
  async logIn(name: string, password: string, address: string, lifetime: number): Promise<string | null> {
    const attempts = new Attempts(await this.#writable());
    await attempts.take(name, address);
    if (password.length > MAX_PASSWORD) return null;
    const account = await this.#users.find(name);
    if (!account) {
      // The same work as for a user, so that the time taken does not tell which names exist.
      await hashPassword(password);
      return null;
    }
    if (!(await verifyPassword(password, account.password_hash))) return null;
    await attempts.forgive(name, address);
    return (await this.#sessions()).start(account, lifetime);
  }

  async logOut(token: string): Promise<void> {
    await (await this.#sessions()).end(token);
    this.#remembered.clear();
  }

  bySession(token: string): Promise<User | null> {
    return this.#identify(`session ${token}`, async () => (await this.#sessions()).find(token));
  }

  byBearer(token: string): Promise<User | null> {
    return this.#identify(`bearer ${token}`, () => new Tokens(this.#store).find(token));
  }

  async close(): Promise<void> {
    await (await this.#scratch)?.connection.close();
  }

  /** An answer is reused only while the engine vouches that nobody has written anything since. */
  async #identify(key: string, find: () => Promise<Found>): Promise<User | null> {
    const version = this.#store.connection.session.dataVersion();
    if (version !== this.#rememberedAt || this.#remembered.size > REMEMBERED) this.#remembered.clear();
    this.#rememberedAt = version;
    const known = this.#remembered.get(key);
    if (known && known.expiresAt > Date.now()) return known.user;
    const found = await find();
    if (!found) return null;
    const user = Object.freeze({ name: found.account.name, role: found.account.role });
    if (version !== null && version === this.#rememberedAt) {
      this.#remembered.set(key, { user, expiresAt: found.expiresAt });
    }
    return user;
  }

  async #sessions(): Promise<Sessions> {
    return new Sessions(await this.#writable(), this.#users);
  }

  /** A read-only server must not write to its database, so it keeps sessions and attempts in one of its own. */
  async #writable(): Promise<Store> {
    if (!this.#store.readOnly) return this.#store;
    this.#scratch ??= (async (): Promise<Store> => {
      const store = Store.of(new Connection(':memory:'));
      await store.create();
      return store;
    })();
    return this.#scratch;
  }
}
