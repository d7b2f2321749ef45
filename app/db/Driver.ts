import type { Stored } from './values.js';

export interface Statement {
  sql: string;
  values: Stored[];
}

/**
 * How a read that could be slow is kept from holding anyone up. `watched` is expected to be quick and holds the
 * engine's `watch` condition; `heavy` is expected to be slow. Both stop at the time limit. `glance` is a watched read
 * that is not worth waiting for, and stops within milliseconds.
 */
export type Effort = 'watched' | 'heavy' | 'glance';

export interface RunOptions {
  /** Gives `Stored` values. Otherwise they are plain: numbers where that loses nothing, booleans, dates as text. */
  exact?: boolean;
  effort?: Effort | undefined;
}

export interface Result {
  columns: string[];
  rows: unknown[][];
  affected: number;
}

/** Runs statements, and throws only the errors of errors.ts for what the database refuses. */
export interface Executor {
  run(statement: Statement, options: RunOptions): Promise<Result>;
  /** Yields rows in batches from one snapshot, and frees its cursor when the loop ends for any reason. */
  stream(statement: Statement, options: RunOptions): AsyncIterable<Result>;
  /** Runs SQL text that may hold several statements. */
  script(sql: string): Promise<void>;
}

/** One open transaction. It is over once `commit` has succeeded or `rollback` has been called. */
export interface DriverTransaction extends Executor {
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

export interface Driver extends Executor {
  begin(): Promise<DriverTransaction>;
  /** A token that changes with every commit by anyone, or null where the engine cannot tell cheaply. */
  dataVersion(): string | null;
  close(): Promise<void>;
}

export interface ConnectionOptions {
  /** Shown in the query log. */
  name?: string;
  /** Statements to run on each new connection to the database. */
  onConnect?: string[];
  readOnly?: boolean;
  /** Creates an SQLite file that does not exist. */
  create?: boolean;
  /** Milliseconds after which a page's query, and on PostgreSQL any single statement, is stopped. */
  timeLimit?: number;
  /** Milliseconds that a statement waits for a lock. */
  lockTimeout?: number;
  /** PostgreSQL: the schemas to discover. */
  schemas?: string[];
  /** PostgreSQL: the most connections to hold open. */
  poolSize?: number;
  /** PostgreSQL: TLS settings, as `node:tls` takes them. */
  tls?: boolean | import('node:tls').ConnectionOptions;
}

export const DEFAULT_TIME_LIMIT = 10_000;
export const DEFAULT_LOCK_TIMEOUT = 5_000;
