import { resolve } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import { errorCode } from '../../messages/errorCode.js';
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
import { leftOpenError, lockedError, rolledBackError, TimeLimitError } from '../errors.js';
import { Mutex } from '../Mutex.js';
import { Handle, OutOfTime } from './Handle.js';
import { OutsideCommits } from './OutsideCommits.js';
import { openFile } from './openFile.js';
import { ReaderPool } from './ReaderPool.js';
import { translateError } from './translateError.js';

/** Milliseconds that a read may spend on the event loop before it is moved to a process, or given up. */
const BUDGET = { watched: 5, glance: 3 };

/**
 * One handle writes, for one transaction at a time. While it is taken, other reads use a second handle, and so see
 * only what is committed. A database in memory, or a handle that we were lent, cannot be opened twice: there they wait.
 */
export class SqliteDriver implements Driver {
  readonly #options: ConnectionOptions;
  readonly #path: string | null;
  readonly #owned: boolean;
  readonly #main: Handle;
  readonly #turn = new Mutex();
  readonly #outside: OutsideCommits;
  readonly #pool: ReaderPool;
  readonly #lockTimeout: number;
  #side: Handle | undefined;
  #writes = 0;

  constructor(target: string | Database, options: ConnectionOptions) {
    this.#options = options;
    this.#owned = typeof target === 'string';
    this.#path = typeof target === 'string' && target !== ':memory:' ? resolve(target) : null;
    this.#lockTimeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
    this.#pool = new ReaderPool(options.timeLimit ?? DEFAULT_TIME_LIMIT);
    if (typeof target !== 'string') this.#main = new Handle(target).configure(options.onConnect);
    else if (this.#path !== null) this.#main = openFile(target, options);
    else this.#main = Handle.open(target, { readOnly: false, create: true }).configure(options.onConnect);
    this.#outside = new OutsideCommits(this.#main);
  }

  async run(statement: Statement, { exact = false, effort }: RunOptions): Promise<Result> {
    const path = this.#path;
    const handle = await this.#retry(() => this.#readerFor(statement.sql));
    if (!handle) return this.#inTurn(() => this.#write(statement, exact));
    if (!effort || path === null) return this.#read(statement, exact);
    if (effort !== 'heavy') {
      try {
        return await this.#read(statement, exact, BUDGET[effort]);
      } catch (error) {
        if (!(error instanceof OutOfTime)) throw error;
        if (effort === 'glance') throw new TimeLimitError(BUDGET.glance);
      }
    }
    return this.#retry(() => this.#pool.run({ path, onConnect: this.#options.onConnect ?? [], statement, exact }));
  }

  async *stream(statement: Statement, { exact = false }: RunOptions): AsyncGenerator<Result> {
    const path = this.#path;
    if (path === null) {
      await this.#inTurn(() => {});
      yield* paced(this.#main.batchesAmidWrites(statement, exact));
      return;
    }
    const handle = await this.#retry(() => Handle.openReader(path, this.#options.onConnect));
    try {
      // The read lock is taken here, where waiting for it is possible, and lasts until the handle closes.
      handle.database.exec('begin');
      await this.#retry(() => handle.database.pragma('schema_version'));
      yield* paced(handle.batches(statement, exact));
    } finally {
      handle.database.close();
    }
  }

  async script(sql: string): Promise<void> {
    await this.#takeTurn();
    const { database } = this.#main;
    try {
      // A script that has met a lock half-way cannot be run again, so the waiting is done before it starts.
      if (!database.readonly) await this.#retry(() => database.exec('begin exclusive; rollback'));
      database.exec(sql);
      if (database.inTransaction) throw leftOpenError();
    } catch (error) {
      if (database.inTransaction) database.exec('rollback');
      throw translateError(error);
    } finally {
      this.#endTurn();
    }
  }

  async begin(): Promise<DriverTransaction> {
    const started = performance.now();
    await this.#takeTurn();
    const { database } = this.#main;
    try {
      await this.#retry(() => database.exec(this.#options.readOnly ? 'begin' : 'begin immediate'), started);
    } catch (error) {
      this.#endTurn();
      throw error;
    }
    // Some errors, a full disk among them, roll back by themselves. What follows must not be committed on its own.
    const inside = <T>(work: () => T): Promise<T> =>
      this.#retry(() => {
        if (!database.inTransaction) throw rolledBackError();
        return work();
      });
    return {
      run: (statement, { exact = false }) => inside(() => this.#main.run(statement, exact)),
      stream: (statement, { exact = false }) => paced(this.#main.batchesAmidWrites(statement, exact)),
      script: (sql) => inside(() => void database.exec(sql)),
      commit: async () => {
        await inside(() => database.exec('commit'));
        this.#endTurn();
      },
      rollback: async () => {
        try {
          if (database.inTransaction) database.exec('rollback');
        } finally {
          this.#endTurn();
        }
      },
    };
  }

  dataVersion(): string | null {
    if (!this.#owned || this.#turn.held) return null;
    try {
      return `${this.#outside.version()}${this.#writes}`;
    } catch {
      return null;
    }
  }

  async close(): Promise<void> {
    await this.#turn.acquire(this.#lockTimeout);
    this.#pool.close();
    this.#side?.database.close();
    if (this.#owned) this.#main.database.close();
  }

  /** The handle that is free to read right now. */
  #freeHandle(): Handle | null {
    if (!this.#turn.held) return this.#main;
    if (this.#path !== null) this.#side ??= Handle.openReader(this.#path, this.#options.onConnect);
    return this.#side ?? null;
  }

  /** The free handle if `sql` is a read. Null if it has to wait its turn. */
  #readerFor(sql: string): Handle | null {
    const handle = this.#freeHandle();
    return handle?.isRead(sql) ? handle : null;
  }

  async #read(statement: Statement, exact: boolean, budget?: number): Promise<Result> {
    // Asked again at each attempt, because a transaction may have taken the main handle during a wait.
    const result = await this.#retry(() => this.#freeHandle()?.run(statement, exact, budget));
    return result ?? this.#inTurn(() => this.#main.run(statement, exact));
  }

  #write(statement: Statement, exact: boolean): Result {
    const { database } = this.#main;
    const result = this.#main.run(statement, exact);
    if (!this.#owned || !database.inTransaction) return result;
    // Other callers' writes would join it, and never be committed.
    database.exec('rollback');
    throw leftOpenError();
  }

  async #inTurn<T>(work: () => T): Promise<T> {
    const started = performance.now();
    await this.#takeTurn();
    try {
      return await this.#retry(work, started);
    } finally {
      this.#endTurn();
    }
  }

  async #takeTurn(): Promise<void> {
    if (!(await this.#turn.acquire(this.#lockTimeout))) throw lockedError();
  }

  #endTurn(): void {
    this.#writes++;
    this.#turn.release();
  }

  /** Waits for another program's lock without blocking the event loop, as SQLite's own busy handler would. */
  async #retry<T>(work: () => T | Promise<T>, started?: number): Promise<T> {
    let since = started;
    for (let pause = 1; ; pause = Math.min(pause * 2, 50)) {
      try {
        const result = work();
        return result instanceof Promise ? await result : result;
      } catch (error) {
        since ??= performance.now();
        const waiting = errorCode(error).startsWith('SQLITE_BUSY') && performance.now() - since < this.#lockTimeout;
        if (!waiting) throw translateError(error);
        await sleep(pause);
      }
    }
  }
}

/** Lets other requests in between batches. */
async function* paced(batches: Iterable<Result>): AsyncGenerator<Result> {
  try {
    for (const batch of batches) {
      yield batch;
      await nextTurn();
    }
  } catch (error) {
    throw translateError(error);
  }
}
