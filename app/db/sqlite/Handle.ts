import Database from 'better-sqlite3';
import type { Result, Statement } from '../Driver.js';
import { type Stored, toPlain } from '../values.js';
import { IN_TIME, LOWER } from './functions.js';

const CACHED_STATEMENTS = 300;
const BATCH_ROWS = 500;
const BATCH_MILLISECONDS = 4;

/** Thrown out of a watched statement that has used up its time on the event loop. */
export class OutOfTime extends Error {}

interface Prepared {
  statement: Database.Statement<unknown[], unknown[]>;
  columns: string[] | null;
}

function narrowRows(rows: unknown[][]): unknown[][] {
  return rows.map((row) => (row as Stored[]).map(toPlain));
}

/** One better-sqlite3 handle, with its prepared statements. All of it is synchronous. */
export class Handle {
  readonly #prepared = new Map<string, Prepared>();
  #cursors = 0;
  #deadline = Number.POSITIVE_INFINITY;

  constructor(readonly database: Database.Database) {
    database.function(IN_TIME, () => {
      if (performance.now() > this.#deadline) throw new OutOfTime();
      return 1;
    });
    database.function(LOWER, { deterministic: true, safeIntegers: true }, (value: unknown) =>
      typeof value === 'string' ? value.toLowerCase() : value,
    );
  }

  /** Opens a file without changing it. Waiting for a lock is left to the caller, who can do it without blocking. */
  static open(path: string, options: { readOnly: boolean; create: boolean }): Handle {
    return new Handle(new Database(path, { readonly: options.readOnly, fileMustExist: !options.create, timeout: 0 }));
  }

  static openReader(path: string, onConnect: readonly string[] | undefined): Handle {
    const handle = Handle.open(path, { readOnly: true, create: false });
    try {
      return handle.configure(onConnect);
    } catch (error) {
      handle.database.close();
      throw error;
    }
  }

  configure(onConnect: readonly string[] = []): this {
    for (const sql of onConnect) this.database.exec(sql);
    return this;
  }

  isRead(sql: string): boolean {
    const { statement } = this.#prepare(sql);
    return statement.reader && statement.readonly;
  }

  run({ sql, values }: Statement, exact: boolean, budget = Number.POSITIVE_INFINITY): Result {
    const prepared = this.#prepare(sql);
    const { statement } = prepared;
    if (!statement.reader) return { columns: [], rows: [], affected: statement.run(values).changes };
    this.#deadline = performance.now() + budget;
    try {
      const rows = statement.all(values);
      // Exact reads name each column, whereas `select *` follows the schema.
      if (!exact || !prepared.columns) prepared.columns = statement.columns().map((column) => column.name);
      const affected = statement.readonly ? 0 : rows.length;
      return { columns: prepared.columns, rows: exact ? rows : narrowRows(rows), affected };
    } finally {
      this.#deadline = Number.POSITIVE_INFINITY;
    }
  }

  *batches({ sql, values }: Statement, exact: boolean): Generator<Result> {
    const statement = this.database.prepare<unknown[], unknown[]>(sql).safeIntegers().raw();
    const columns = statement.columns().map((column) => column.name);
    const batch = (rows: unknown[][]): Result => ({ columns, rows: exact ? rows : narrowRows(rows), affected: 0 });
    let rows: unknown[][] = [];
    let started = performance.now();
    for (const row of statement.iterate(values)) {
      // Large rows are slow to read, so the clock also keeps a batch small in memory.
      if (rows.push(row) < BATCH_ROWS && performance.now() - started < BATCH_MILLISECONDS) continue;
      yield batch(rows);
      rows = [];
      started = performance.now();
    }
    if (rows.length > 0) yield batch(rows);
  }

  /** better-sqlite3 refuses all writes on a handle with an open cursor, unless told not to. SQLite allows them. */
  *batchesAmidWrites(statement: Statement, exact: boolean): Generator<Result> {
    this.#cursors++;
    this.database.unsafeMode(true);
    try {
      yield* this.batches(statement, exact);
    } finally {
      if (--this.#cursors === 0 && this.database.open) this.database.unsafeMode(false);
    }
  }

  #prepare(sql: string): Prepared {
    let prepared = this.#prepared.get(sql);
    if (!prepared) {
      const statement = this.database.prepare<unknown[], unknown[]>(sql).safeIntegers();
      prepared = { statement: statement.reader ? statement.raw() : statement, columns: null };
      if (this.#prepared.size >= CACHED_STATEMENTS) this.#prepared.delete(this.#prepared.keys().next().value ?? '');
      // A pragma can take effect when it is prepared, so it is prepared each time.
      if (!/^\s*pragma\b(?!.*\bdata_version$)/i.test(sql)) this.#prepared.set(sql, prepared);
    }
    return prepared;
  }
}
