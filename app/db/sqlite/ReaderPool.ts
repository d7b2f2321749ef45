import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Result } from '../Driver.js';
import { TimeLimitError, UnavailableError } from '../errors.js';
import { Mutex } from '../Mutex.js';
import type { ReadRequest, ReadResponse } from './readerProcess.js';

const PROCESSES = 3;
const IDLE_MILLISECONDS = 10_000;

interface Reader {
  turn: Mutex;
  queued: number;
  process: ChildProcess | null;
  idle?: NodeJS.Timeout;
}

/**
 * Runs slow reads in other processes, started on demand. better-sqlite3 cannot interrupt a statement, and a worker
 * thread cannot be ended during one, so only a process can be made to stop at the time limit.
 */
export class ReaderPool {
  readonly #readers: Reader[] = Array.from({ length: PROCESSES }, () => ({
    turn: new Mutex(),
    queued: 0,
    process: null,
  }));

  constructor(readonly timeLimit: number) {}

  async run(request: ReadRequest): Promise<Result> {
    const reader = this.#readers.reduce((best, other) => (other.queued < best.queued ? other : best));
    reader.queued++;
    try {
      if (!(await reader.turn.acquire(this.timeLimit))) throw new TimeLimitError(this.timeLimit);
      return await this.#ask(reader, request).finally(() => reader.turn.release());
    } finally {
      reader.queued--;
    }
  }

  close(): void {
    for (const reader of this.#readers) stop(reader);
  }

  #ask(reader: Reader, request: ReadRequest): Promise<Result> {
    clearTimeout(reader.idle);
    const child = reader.process?.connected ? reader.process : start(reader);
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        clearTimeout(timer);
        child.off('message', answered).off('exit', died).off('error', died);
      };
      const fail = (error: Error): void => {
        settle();
        stop(reader);
        reject(error);
      };
      const died = (): void => fail(new UnavailableError('The process that ran the query ended early.'));
      const answered = (response: ReadResponse): void => {
        settle();
        reader.idle = setTimeout(() => stop(reader), IDLE_MILLISECONDS).unref();
        if ('result' in response) resolve(response.result);
        else reject(Object.assign(new Error(response.error.message), { code: response.error.code }));
      };
      const timer = setTimeout(() => fail(new TimeLimitError(this.timeLimit)), this.timeLimit);
      child.on('message', answered).on('exit', died).on('error', died).send(request);
    });
  }
}

function start(reader: Reader): ChildProcess {
  const script = createRequire(import.meta.url).resolve('#sqlite-reader');
  // Detached, so that Ctrl-C reaches the server alone, which lets reads under way finish.
  const child = fork(script, { serialization: 'advanced', execArgv: [], stdio: 'ignore', detached: true });
  child.on('error', () => child.kill('SIGKILL')).unref();
  child.channel?.unref();
  reader.process = child;
  return child;
}

function stop(reader: Reader): void {
  clearTimeout(reader.idle);
  reader.process?.kill('SIGKILL');
  reader.process = null;
}
