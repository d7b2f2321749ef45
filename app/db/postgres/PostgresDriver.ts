import pg from 'pg';
import { msg } from '../../messages/Message.js';
import {
  type ConnectionOptions,
  DEFAULT_LOCK_TIMEOUT,
  DEFAULT_TIME_LIMIT,
  type Driver,
  type DriverTransaction,
  type Result,
  type RunOptions,
  type Statement,
} from '../Driver.js';
import { leftOpenError, lockedError, rolledBackError, UnavailableError } from '../errors.js';
import { Mutex } from '../Mutex.js';
import { Lease } from './Lease.js';
import { unreachable } from './translateError.js';

const DEFAULT_POOL_SIZE = 10;
const SLOW_SHARE = 0.65;
const GLANCE = 100;
const CONNECT_TIMEOUT = 5_000;

// Values travel as text, so the text must be complete and the same on every server.
const SPELLING = `set datestyle = 'ISO, YMD'; set intervalstyle = postgres; set timezone = 'UTC';
  set extra_float_digits = 3; set bytea_output = hex; set standard_conforming_strings = on`;

function createPool(url: string, options: ConnectionOptions): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    max: options.poolSize ?? DEFAULT_POOL_SIZE,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    fallback_application_name: 'bread-admin',
    keepAlive: true,
    allowExitOnIdle: true,
    ...(options.tls !== undefined && { ssl: options.tls }),
  });
  // The pool drops an idle connection that fails, and makes another when one is needed.
  return pool.on('error', () => {});
}

/** Runs statements on a pool of its own, or on a lent pool or client, whose settings stay as their owner made them. */
export class PostgresDriver implements Driver {
  readonly #options: ConnectionOptions;
  readonly #source: pg.Pool | pg.Client;
  readonly #owned: boolean;
  readonly #timeLimit: number;
  readonly #lockTimeout: number;
  readonly #turn = new Mutex();
  /** Streams and heavy reads leave part of the pool to quick statements. */
  readonly #slowTurn: Mutex;
  /** The time limit of each connection that has been set up. */
  readonly #limits = new WeakMap<pg.ClientBase, number>();
  readonly #leases = new Set<Lease>();

  constructor(target: string | pg.Pool | pg.Client, options: ConnectionOptions) {
    this.#options = options;
    this.#owned = typeof target === 'string';
    this.#source = typeof target === 'string' ? createPool(target, options) : target;
    this.#slowTurn = new Mutex(Math.ceil((options.poolSize ?? DEFAULT_POOL_SIZE) * SLOW_SHARE));
    this.#timeLimit = Math.ceil(options.timeLimit ?? DEFAULT_TIME_LIMIT);
    this.#lockTimeout = Math.ceil(options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT);
  }

  async run(statement: Statement, { exact = false, effort }: RunOptions): Promise<Result> {
    if (effort === 'heavy') await this.#takeSlowTurn();
    let lease: Lease | undefined;
    try {
      lease = await this.#lease(effort === 'glance' ? Math.min(GLANCE, this.#timeLimit) : this.#timeLimit);
      const result = await lease.run(statement, exact);
      if (this.#owned && lease.inTransaction) await refuseLeftOpen(lease);
      return result;
    } finally {
      lease?.release();
      if (effort === 'heavy') this.#slowTurn.release();
    }
  }

  async *stream(statement: Statement, { exact = false }: RunOptions): AsyncGenerator<Result> {
    await this.#takeSlowTurn();
    let lease: Lease | undefined;
    try {
      lease = await this.#lease(0);
      await lease.script('begin');
      yield* lease.batches(statement, exact);
    } finally {
      await lease?.rollBack();
      this.#slowTurn.release();
    }
  }

  async script(sql: string): Promise<void> {
    const lease = await this.#lease(0);
    try {
      await lease.script(sql);
      if (this.#owned && lease.inTransaction) throw leftOpenError();
    } catch (error) {
      if (!this.#owned) await lease.rollBack();
      throw error;
    } finally {
      // A script can change the session, as a dump does with search_path, so its connection is not used again.
      lease.release(this.#owned);
    }
  }

  async begin(): Promise<DriverTransaction> {
    const lease = await this.#lease(this.#timeLimit);
    try {
      await lease.script(this.#options.readOnly ? 'begin read only' : 'begin');
    } catch (error) {
      lease.release(true);
      throw error;
    }
    return {
      run: (statement, { exact = false }) => lease.run(statement, exact),
      stream: (statement, { exact = false }) => lease.batches(statement, exact),
      script: (sql) => scriptWithoutLimit(lease, sql),
      async commit() {
        // After an error the server answers COMMIT with a rollback, and reports no failure.
        if ((await lease.script('commit')) !== 'COMMIT') throw rolledBackError();
        lease.release();
      },
      rollback: () => lease.rollBack(),
    };
  }

  dataVersion(): null {
    return null;
  }

  async close(): Promise<void> {
    if (!this.#owned) return;
    // Work under way gets time to finish, but a stream that nobody reads must not keep the program from ending.
    const timer = setTimeout(() => {
      for (const lease of this.#leases) lease.release(true);
    }, this.#lockTimeout);
    await this.#source.end().finally(() => clearTimeout(timer));
  }

  async #takeSlowTurn(): Promise<void> {
    if (await this.#slowTurn.acquire(this.#timeLimit)) return;
    throw new UnavailableError(msg('Too many slow queries are running. Try again in a moment.'));
  }

  async #lease(timeLimit: number): Promise<Lease> {
    const lease = await this.#take();
    try {
      const current = this.#limits.get(lease.client);
      if (current === undefined) await this.#setUp(lease);
      if (this.#owned) {
        if (current !== timeLimit) await lease.script(`set statement_timeout = ${timeLimit}`);
        lease.timeLimit = timeLimit;
      }
      this.#limits.set(lease.client, timeLimit);
      return lease;
    } catch (error) {
      lease.release(true);
      throw error;
    }
  }

  async #setUp(lease: Lease): Promise<void> {
    if (this.#owned) {
      const readOnly = this.#options.readOnly ? '; set default_transaction_read_only = on' : '';
      // To PostgreSQL, 0 means waiting for ever.
      await lease.script(`${SPELLING}; set lock_timeout = ${Math.max(1, this.#lockTimeout)}${readOnly}`);
    }
    for (const sql of this.#options.onConnect ?? []) await lease.script(sql);
  }

  async #take(): Promise<Lease> {
    const source = this.#source;
    if (!('totalCount' in source)) {
      if (!(await this.#turn.acquire(this.#lockTimeout))) throw lockedError();
      return new Lease(source, () => this.#turn.release());
    }
    try {
      const client = await source.connect();
      const lease = new Lease(client, (discard) => {
        this.#leases.delete(lease);
        client.release(discard);
      });
      this.#leases.add(lease);
      return lease;
    } catch (error) {
      throw unreachable(error);
    }
  }
}

/** The pool would hand the open transaction to the next caller, whose writes would never be committed. */
async function refuseLeftOpen(lease: Lease): Promise<never> {
  await lease.rollBack();
  throw leftOpenError();
}

async function scriptWithoutLimit(lease: Lease, sql: string): Promise<void> {
  const { timeLimit } = lease;
  if (timeLimit === 0) return void (await lease.script(sql));
  lease.timeLimit = 0;
  try {
    await lease.script('set local statement_timeout = 0');
    // If this fails, the rollback that must follow brings the limit back.
    await lease.script(sql);
    await lease.script(`set local statement_timeout = ${timeLimit}`);
  } finally {
    lease.timeLimit = timeLimit;
  }
}
