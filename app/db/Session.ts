import type { Compilable, CompiledQuery, Kysely, RawBuilder } from 'kysely';
import { type BoundValues, bindText } from './bindText.js';
import { ContextValue } from './ContextValue.js';
import type { ConnectionOptions, Driver, Effort, Result, RunOptions, Statement } from './Driver.js';
import type { Ask, Engine } from './Engine.js';
import { UnavailableError } from './errors.js';
import { type ConnectionTarget, openSource, type Source } from './openSource.js';
import { QueryLog } from './QueryLog.js';
import { type AnyTables, createQueryBuilder, toObjects } from './queryBuilder.js';
import { Transaction } from './Transaction.js';
import { toStored } from './values.js';

/** SQL text, or anything built with Kysely. */
export type Query = string | Compilable | RawBuilder<unknown> | CompiledQuery;

export type Compiled = Pick<CompiledQuery, 'sql' | 'parameters'>;

/** Milliseconds for which a replica that failed is left alone. */
const REPLICA_REST = 5_000;

const defaultEffort = new ContextValue<Effort>();

/** Treats every read that `work` makes as a slow one: off the event loop, and under the time limit. */
export function asHeavyReads<T>(work: () => T): T {
  return defaultEffort.run('heavy', work);
}

const firstVersions = new ContextValue<Map<Session, string | null>>();

/** For work that writes nothing and need be no fresher than its start: each database is asked for its version once. */
export function asOfNow<T>(work: () => T): T {
  return firstVersions.run(new Map(), work);
}

function toStatement({ sql, parameters }: Compiled): Statement {
  return { sql, values: parameters.map(toStored) };
}

/** The one path by which a connection's statements reach its driver: compiled, logged, in the caller's transaction. */
export class Session {
  name: string;
  log = new QueryLog();
  /** Where a replica's reads go when it cannot answer them. */
  fallback: (() => Session) | null = null;
  #restUntil = 0;
  readonly #transaction = new ContextValue<Transaction>();
  readonly #open: () => Source;
  #source: Source | undefined;
  #builder: Kysely<AnyTables> | undefined;
  #driver: Driver | undefined;
  #connecting: Promise<Driver> | undefined;
  #closed = false;

  constructor(
    target: ConnectionTarget | (() => ConnectionTarget),
    readonly options: ConnectionOptions,
  ) {
    this.name = options.name ?? 'default';
    this.#open = () => openSource(typeof target === 'function' ? target() : target, options);
  }

  get source(): Source {
    this.#source ??= this.#open();
    return this.#source;
  }

  get engine(): Engine {
    return this.source.engine;
  }

  get builder(): Kysely<AnyTables> {
    this.#builder ??= createQueryBuilder(this.engine, this);
    return this.#builder;
  }

  get transaction(): Transaction | undefined {
    return this.#transaction.get()?.current;
  }

  /** Whether this is a replica that failed a moment ago. */
  get isResting(): boolean {
    return this.#restUntil > 0 && performance.now() < this.#restUntil;
  }

  /** Null when there is no telling, which includes the inside of a transaction. */
  dataVersion(): string | null {
    if (this.transaction) return null;
    const known = firstVersions.get();
    const version = known?.get(this) ?? this.#driver?.dataVersion() ?? null;
    known?.set(this, version);
    return version;
  }

  compile(query: Query, values?: BoundValues): Compiled {
    if (typeof query === 'string') {
      return values ? bindText(query, values, this.engine).compile(this.builder) : { sql: query, parameters: [] };
    }
    if (values) throw new TypeError('A built query carries its own values. Pass values only with SQL text.');
    if ('parameters' in query) return query;
    return 'isRawBuilder' in query ? query.compile(this.builder) : query.compile();
  }

  async run(query: Compiled, options: RunOptions = {}): Promise<Result> {
    const finish = this.log.enabled ? this.log.start(this.name, query.sql, query.parameters) : undefined;
    try {
      const executor = this.transaction ?? this.#driver ?? (await this.#connect());
      const effort = options.effort ?? defaultEffort.get();
      return await executor.run(toStatement(query), effort === options.effort ? options : { ...options, effort });
    } catch (error) {
      return this.#fallBack(error).run(query, options);
    } finally {
      finish?.();
    }
  }

  readonly ask: Ask = async <R>(sql: string, values?: unknown[]) =>
    toObjects(await this.run(this.compile(sql, values))) as R[];

  async *stream(query: Compiled, options: RunOptions = {}): AsyncGenerator<Result> {
    const finish = this.log.enabled ? this.log.start(this.name, query.sql, query.parameters) : undefined;
    let started = false;
    try {
      const executor = this.transaction?.driver ?? (await this.#connect());
      for await (const batch of executor.stream(toStatement(query), options)) {
        started = true;
        yield batch;
      }
    } catch (error) {
      const other = this.#fallBack(error);
      if (started) throw error;
      yield* other.stream(query, options);
    } finally {
      finish?.();
    }
  }

  async script(sql: string): Promise<void> {
    const finish = this.log.enabled ? this.log.start(this.name, sql, []) : undefined;
    try {
      await (this.transaction?.driver ?? (await this.#connect())).script(sql);
    } finally {
      finish?.();
    }
  }

  async transact<T>(work: () => T | Promise<T>): Promise<T> {
    const inside = async (level: Transaction): Promise<T> => this.#transaction.run(level, work);
    const outer = this.transaction;
    if (outer) return outer.nest(inside);
    const driver = await this.#connect();
    return new Transaction(await driver.begin()).settle(inside);
  }

  async close(): Promise<void> {
    const connecting = this.#connecting;
    this.#closed = true;
    this.#driver = this.#connecting = undefined;
    await (await connecting?.catch(() => undefined))?.close();
  }

  /** The session to try next, or else it throws `error`. */
  #fallBack(error: unknown): Session {
    const other = error instanceof UnavailableError && !this.transaction ? this.fallback?.() : undefined;
    if (!other || other === this || other.fallback) throw error;
    this.#restUntil = performance.now() + REPLICA_REST;
    return other;
  }

  async #connect(): Promise<Driver> {
    if (this.#closed) throw new Error(`The connection "${this.name}" is closed.`);
    this.#connecting ??= this.source.connect();
    try {
      const driver = await this.#connecting;
      if (!this.#closed) this.#driver = driver;
      return driver;
    } catch (error) {
      this.#connecting = undefined;
      throw error;
    }
  }
}
