import pg from 'pg';
import type { Result, Statement } from '../Driver.js';
import { Mutex } from '../Mutex.js';
import { narrowInteger, type Stored } from '../values.js';
import { isFatal, translateError } from './translateError.js';

type Parser = (text: string) => unknown;

const { BOOL, BYTEA, FLOAT4, FLOAT8, INT2, INT4, INT8, OID } = pg.types.builtins;
const parseBytes: Parser = pg.types.getTypeParser(BYTEA);
const asText: Parser = (text) => text;

/** In place of pg's own parsers, which pass dates through Date and JSON numbers through floats. */
function parsers(byType: Record<number, Parser>): pg.CustomTypesConfig {
  return { getTypeParser: (oid: number) => byType[oid] ?? asText } as pg.CustomTypesConfig;
}

const EXACT = parsers({
  [INT2]: BigInt,
  [INT4]: BigInt,
  [INT8]: BigInt,
  [BOOL]: (text) => (text === 't' ? 1n : 0n),
  [BYTEA]: parseBytes,
});
const PLAIN = parsers({
  [INT2]: Number,
  [INT4]: Number,
  [OID]: Number,
  [INT8]: (text) => narrowInteger(BigInt(text)),
  [FLOAT4]: Number,
  [FLOAT8]: Number,
  [BOOL]: (text) => text === 't',
  [BYTEA]: parseBytes,
});

const BATCH = { firstRows: 16, rows: 1000, bytes: 4_000_000 };
/** How long past the time limit a server may stay silent before it counts as gone. */
const SILENCE = 5_000;
let cursors = 0;

function toParameter(value: Stored): string | Buffer | null {
  if (typeof value === 'object') return value;
  return Object.is(value, -0) ? '-0' : String(value);
}

function sizeOf(rows: unknown[][]): number {
  let bytes = 0;
  for (const row of rows) {
    for (const value of row) bytes += typeof value === 'string' || Buffer.isBuffer(value) ? value.length + 8 : 8;
  }
  return bytes;
}

/** One server connection, from when it is taken until it is given back. It runs one statement at a time. */
export class Lease {
  /** The statement_timeout that is in force, in milliseconds; 0 for none. */
  timeLimit = 0;
  readonly #turn = new Mutex();
  #broken = false;
  #released = false;

  constructor(
    readonly client: pg.ClientBase,
    readonly giveBack: (discard: boolean) => void,
  ) {
    // An error on a connection that nothing listens to would end the process.
    client.on('error', this.#onError);
  }

  get inTransaction(): boolean {
    return this.client.getTransactionStatus() === 'T';
  }

  async run({ sql, values }: Statement, exact: boolean): Promise<Result> {
    // The extended protocol takes a single statement, as SQLite does, even when there are no values.
    const { fields, rows, rowCount, command } = await this.#send({
      text: sql,
      values: values.map(toParameter),
      rowMode: 'array',
      queryMode: 'extended',
      types: exact ? EXACT : PLAIN,
    });
    const affected = command === 'SELECT' || command === 'FETCH' ? 0 : (rowCount ?? 0);
    return { columns: fields.map((field) => field.name), rows, affected };
  }

  /** Gives the server's word for what a single statement did. */
  async script(sql: string): Promise<string> {
    return (await this.#send({ text: sql })).command;
  }

  /** Needs a transaction. A cursor declared in SQL, unlike a portal, leaves the connection free between batches. */
  async *batches({ sql, values }: Statement, exact: boolean): AsyncGenerator<Result> {
    const cursor = `bread_cursor_${++cursors}`;
    await this.run({ sql: `declare ${cursor} no scroll cursor for ${sql}`, values }, exact);
    try {
      for (let size = BATCH.firstRows; ; ) {
        const batch = await this.run({ sql: `fetch ${size} from ${cursor}`, values: [] }, exact);
        if (batch.rows.length > 0) yield batch;
        if (batch.rows.length < size) return;
        size = Math.min(BATCH.rows, size * 8, Math.ceil((size * BATCH.bytes) / sizeOf(batch.rows)));
      }
    } finally {
      // This fails only in a transaction that is lost, and the cursor with it.
      await this.script(`close ${cursor}`).catch(() => {});
    }
  }

  /** Ends any transaction and gives the connection back. */
  async rollBack(): Promise<void> {
    await this.script('rollback').catch(this.#onError);
    this.release();
  }

  release(discard = false): void {
    if (this.#released) return;
    this.#released = true;
    this.giveBack(discard || this.#broken);
    this.client.off('error', this.#onError);
  }

  readonly #onError = (): void => {
    this.#broken = true;
  };

  async #send(query: { text: string } & Record<string, unknown>): Promise<pg.QueryArrayResult> {
    await this.#turn.acquire();
    try {
      // By now the connection may be in someone else's transaction.
      if (this.#released) throw new Error('the transaction has ended');
      if (this.#broken) throw new Error('the connection was lost');
      const config = { ...query, query_timeout: this.timeLimit && this.timeLimit + SILENCE };
      return await this.client.query(config as unknown as pg.QueryArrayConfig);
    } catch (error) {
      this.#broken ||= isFatal(error);
      throw translateError(error, query.text, this.timeLimit);
    } finally {
      this.#turn.release();
    }
  }
}
