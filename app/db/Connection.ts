import type { Kysely } from 'kysely';
import type { BoundValues } from './bindText.js';
import type { ConnectionOptions, Result } from './Driver.js';
import type { ConnectionTarget } from './openSource.js';
import type { QueryLogEntry, QueryLogger } from './QueryLog.js';
import { type AnyTables, type Row, toObjects } from './queryBuilder.js';
import { fill, type ObjectShape, objectMaker } from './rowObjects.js';
import { type Query, Session } from './Session.js';

/** One database. It connects on first use. Each method takes SQL text with its values, or a built query. */
export class Connection {
  /** @internal */
  readonly session: Session;

  constructor(target: ConnectionTarget | (() => ConnectionTarget), options: ConnectionOptions = {}) {
    this.session = new Session(target, options);
  }

  get name(): string {
    return this.session.name;
  }

  /** Kysely's query builder. What it executes joins the current transaction and the query log. */
  get builder(): Kysely<AnyTables> {
    return this.session.builder;
  }

  async perform(query: Query, values?: BoundValues): Promise<Result> {
    return this.session.run(this.session.compile(query, values));
  }

  /** Runs SQL text that may hold several statements and no placeholder. */
  performScript(sql: string): Promise<void> {
    return this.session.script(sql);
  }

  /** Commits when `work` returns and rolls back when it throws. Inside another transaction it is a savepoint. */
  transaction<T>(work: () => T | Promise<T>): Promise<T> {
    return this.session.transact(work);
  }

  async fetchAffected(query: Query, values?: BoundValues): Promise<number> {
    return (await this.perform(query, values)).affected;
  }

  async fetchAll<R = Row>(query: Query, values?: BoundValues): Promise<R[]> {
    return toObjects(await this.perform(query, values)) as R[];
  }

  async fetchArrays<R extends unknown[] = unknown[]>(query: Query, values?: BoundValues): Promise<R[]> {
    return (await this.perform(query, values)).rows as R[];
  }

  async fetchOne<R = Row>(query: Query, values?: BoundValues): Promise<R | null> {
    const result = await this.perform(query, values);
    return (toObjects({ ...result, rows: result.rows.slice(0, 1) })[0] as R | undefined) ?? null;
  }

  /** The first column of the first row: null for NULL, undefined for no row. */
  async fetchValue<V = unknown>(query: Query, values?: BoundValues): Promise<V | undefined> {
    return (await this.fetchColumn<V>(query, values))[0];
  }

  async fetchColumn<V = unknown>(query: Query, values?: BoundValues): Promise<V[]> {
    return (await this.fetchArrays<[V]>(query, values)).map((row) => row[0]);
  }

  /** The second column, by the first. */
  async fetchKeyPair<K = unknown, V = unknown>(query: Query, values?: BoundValues): Promise<Map<K, V>> {
    return new Map(await this.fetchArrays<[K, V]>(query, values));
  }

  /** Each whole row, by its first column. */
  async fetchUnique<K = unknown, R = Row>(query: Query, values?: BoundValues): Promise<Map<K, R>> {
    return new Map(keyed<K, R>(await this.perform(query, values)));
  }

  /** The whole rows that share a first column, by that column. */
  async fetchGroup<K = unknown, R = Row>(query: Query, values?: BoundValues): Promise<Map<K, R[]>> {
    const groups = new Map<K, R[]>();
    for (const [key, row] of keyed<K, R>(await this.perform(query, values))) {
      if (!groups.get(key)?.push(row)) groups.set(key, [row]);
    }
    return groups;
  }

  async fetchObject<T extends object>(shape: ObjectShape<T>, query: Query, values?: BoundValues): Promise<T | null> {
    const row = await this.fetchOne(query, values);
    return row && objectMaker(shape)(row);
  }

  async fetchObjects<T extends object>(shape: ObjectShape<T>, query: Query, values?: BoundValues): Promise<T[]> {
    return (await this.fetchAll(query, values)).map(objectMaker(shape));
  }

  /** Sets the first row's columns on `target`. With no row it leaves `target` alone and gives null. */
  async fetchInto<T extends object>(target: T, query: Query, values?: BoundValues): Promise<T | null> {
    const row = await this.fetchOne(query, values);
    return row && fill(target, row);
  }

  yieldAll<R = Row>(query: Query, values?: BoundValues): AsyncGenerator<R> {
    return this.#yield(query, values, (batch) => toObjects(batch) as R[]);
  }

  yieldArrays<R extends unknown[] = unknown[]>(query: Query, values?: BoundValues): AsyncGenerator<R> {
    return this.#yield(query, values, (batch) => batch.rows as R[]);
  }

  yieldColumn<V = unknown>(query: Query, values?: BoundValues): AsyncGenerator<V> {
    return this.#yield(query, values, (batch) => batch.rows.map((row) => row[0] as V));
  }

  yieldKeyPair<K = unknown, V = unknown>(query: Query, values?: BoundValues): AsyncGenerator<[K, V]> {
    return this.#yield(query, values, (batch) => batch.rows.map((row) => row.slice(0, 2) as [K, V]));
  }

  yieldUnique<K = unknown, R = Row>(query: Query, values?: BoundValues): AsyncGenerator<[K, R]> {
    return this.#yield(query, values, keyed<K, R>);
  }

  yieldObjects<T extends object>(shape: ObjectShape<T>, query: Query, values?: BoundValues): AsyncGenerator<T> {
    return this.#yield(query, values, (batch) => toObjects(batch).map(objectMaker(shape)));
  }

  logQueries(enabled = true): void {
    this.session.log.enabled = enabled;
  }

  /** The latest 1,000 logged statements, oldest first. */
  getQueries(): QueryLogEntry[] {
    return [...this.session.log.entries];
  }

  /** Switches logging on, and hands each entry to `logger` in place of keeping it. */
  setQueryLogger(logger: QueryLogger | null): void {
    this.session.log.logger = logger;
    if (logger) this.logQueries();
  }

  close(): Promise<void> {
    return this.session.close();
  }

  async *#yield<T>(query: Query, values: BoundValues | undefined, shape: (batch: Result) => T[]): AsyncGenerator<T> {
    for await (const batch of this.session.stream(this.session.compile(query, values))) yield* shape(batch);
  }
}

function keyed<K, R>(result: Result): [K, R][] {
  return toObjects(result).map((row, index) => [result.rows[index]?.[0] as K, row as R]);
}
