import { Worker } from 'node:worker_threads';
import type { Result, Statement } from '../Driver.js';
import { IN_TIME } from './functions.js';
import { Handle } from './Handle.js';

export interface ReadRequest {
  path: string;
  onConnect: string[];
  statement: Statement;
  exact: boolean;
}

export type ReadResponse = { result: Result } | { error: { message: string; code: unknown } };

// A statement blocks this thread, so another one ends the process if the server is killed in the meantime.
const ORPHAN_WATCH = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 500)`;
new Worker(ORPHAN_WATCH, { eval: true }).unref();

let handle: Handle | undefined;

function read({ path, onConnect, statement, exact }: ReadRequest): Result {
  handle ??= Handle.openReader(path, onConnect);
  // Here the time limit is kept by ending the process, and the per-row check would only slow the scan.
  return handle.run({ ...statement, sql: statement.sql.replaceAll(`${IN_TIME}()`, '1') }, exact);
}

process.on('message', (request: ReadRequest) => {
  let response: ReadResponse;
  try {
    response = { result: read(request) };
  } catch (error) {
    const { message, code } = error as Error & { code?: unknown };
    response = { error: { message, code } };
  }
  process.send?.(response);
});
