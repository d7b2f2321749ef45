import type { Kysely } from 'kysely';
import type { Connection } from '../db/Connection.js';
import { msg } from '../messages/Message.js';
import { FormatError, hasStore, migrate, parseFormat, storeQuery } from './migrate.js';
import { MIGRATIONS } from './migrations.js';
import { OnceInMemory, onceInTable } from './once.js';
import { digest } from './secrets.js';
import type { StoreTables } from './tables.js';

export interface StoreState {
  exists: boolean;
  signIn: boolean;
  /** Random, and the same for every process that serves this database. */
  secret: string | null;
}

/** Milliseconds for which the state is trusted, where the engine cannot tell cheaply that nothing was written. */
const TRUSTED_FOR = 250;

const stores = new WeakMap<Connection, Store>();

/** Our own `_bread_*` tables in a user's database. Nothing but `create` adds them. */
export class Store {
  readonly #inMemory = new OnceInMemory();
  #known: { state: StoreState; version: string | null; at: number } | undefined;

  private constructor(readonly connection: Connection) {}

  /** Give it the connection that writes: a replica could still show a session that has ended. */
  static of(connection: Connection): Store {
    const store = stores.get(connection) ?? new Store(connection);
    stores.set(connection, store);
    return store;
  }

  get query(): Kysely<StoreTables> {
    return storeQuery(this.connection);
  }

  get readOnly(): boolean {
    return this.connection.session.options.readOnly ?? false;
  }

  /** Cheap enough to ask at every request. It upgrades tables of an older format, and refuses a newer one. */
  async state(): Promise<StoreState> {
    const { session } = this.connection;
    const version = session.dataVersion();
    const at = performance.now();
    const known = this.#known;
    if (known && (version === null ? at - known.at < TRUSTED_FOR : version === known.version)) return known.state;
    const state = await this.#read();
    if (!session.transaction) this.#known = { state, version, at };
    return state;
  }

  async create(): Promise<void> {
    if ((await this.#read()).exists) return;
    await migrate(this.connection);
    this.#known = undefined;
  }

  /** Runs `work` in the transaction that switches sign-in on or off. The tables must exist. */
  async switchSignIn(on: boolean, work: () => Promise<unknown>): Promise<void> {
    await this.connection.transaction(async () => {
      const value = on ? 'on' : 'off';
      await this.query
        .insertInto('_bread_meta')
        .values({ name: 'signIn', value })
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
        .execute();
      await work();
    });
    this.#known = undefined;
  }

  /**
   * Runs `work` in a transaction, unless it has already succeeded for this token: then it gives that result again.
   * This holds across processes where our tables exist, and otherwise within this one.
   */
  async once(token: string, work: () => Promise<string>): Promise<string> {
    const { connection } = this;
    if (this.readOnly || !(await this.state()).exists) {
      return this.#inMemory.run(digest(token), () => connection.transaction(work));
    }
    return connection.transaction(() => onceInTable(this.query, digest(token), work));
  }

  async #read(): Promise<StoreState> {
    if (!(await hasStore(this.connection))) return { exists: false, signIn: false, secret: null };
    const rows = await this.query.selectFrom('_bread_meta').select(['name', 'value']).execute();
    const meta = new Map(rows.map(({ name, value }) => [name, value]));
    if (parseFormat(meta.get('format')) < MIGRATIONS.length) {
      if (this.readOnly) {
        throw new FormatError(msg('The _bread_* tables need an upgrade. Open the database once without --read-only.'));
      }
      await migrate(this.connection);
    }
    return { exists: true, signIn: meta.get('signIn') === 'on', secret: meta.get('secret') ?? null };
  }
}
