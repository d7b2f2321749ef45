import { TypedValue } from './values.js';

export interface QueryLogEntry {
  /** Milliseconds since 1970. */
  start: number;
  finish: number;
  duration: number;
  statement: string;
  values: unknown[];
  trace: string;
  connection: string;
}

export type QueryLogger = (entry: QueryLogEntry) => void;

const MAX_ENTRIES = 1000;

function shown(value: unknown): unknown {
  if (value instanceof TypedValue) return value.secret ? '********' : shown(value.value);
  return value instanceof Uint8Array && value.length > 64 ? `<${value.length} bytes>` : value;
}

/** Keeps the latest statements, or hands each to a logger. */
export class QueryLog {
  enabled = false;
  logger: QueryLogger | null = null;
  readonly entries: QueryLogEntry[] = [];

  /** Starts an entry, and gives the function that finishes it. */
  start(connection: string, statement: string, values: readonly unknown[]): () => void {
    const start = performance.timeOrigin + performance.now();
    const trace = new Error().stack?.split('\n').slice(3).join('\n') ?? '';
    return () => {
      const finish = performance.timeOrigin + performance.now();
      const duration = finish - start;
      const entry = { start, finish, duration, statement, values: values.map(shown), trace, connection };
      if (this.logger) this.logger(entry);
      else if (this.entries.push(entry) > MAX_ENTRIES) this.entries.shift();
    };
  }
}
