import type { DriverTransaction, Result, RunOptions, Statement } from './Driver.js';
import { Mutex } from './Mutex.js';

/** One level of a transaction: the outermost, or a savepoint within it. */
export class Transaction {
  readonly #depth: number;
  readonly #undo: (() => void)[] = [];
  readonly #afterCommit = new Map<object, () => Promise<void>>();
  // Savepoints form a stack, so nested work that was started side by side has to take turns.
  readonly #turn = new Mutex();
  #open = true;

  constructor(
    readonly driver: DriverTransaction,
    readonly outer: Transaction | null = null,
  ) {
    this.#depth = outer ? outer.#depth + 1 : 0;
  }

  /** The level that work started here belongs to now. Work that was not awaited can outlive its own level. */
  get current(): Transaction | undefined {
    return this.#open ? this : this.outer?.current;
  }

  run(statement: Statement, options: RunOptions): Promise<Result> {
    if (!this.#turn.held) return this.driver.run(statement, options);
    return this.#turn.run(() => this.driver.run(statement, options));
  }

  onRollback(undo: () => void): void {
    this.#undo.push(undo);
  }

  /** Work that no rollback could undo, and so waits for the outermost commit. It is done once for each `subject`. */
  afterCommit(subject: object, work: () => Promise<void>): void {
    this.#afterCommit.set(subject, work);
  }

  /** Runs `work` as this level, then commits it, or rolls it back if it throws. */
  async settle<T>(work: (level: Transaction) => Promise<T>): Promise<T> {
    try {
      const result = await work(this);
      await this.#end(() => (this.outer ? this.#savepoint('release') : this.driver.commit()));
      for (const undo of this.#undo) this.outer?.onRollback(undo);
      for (const [subject, later] of this.#afterCommit) {
        if (this.outer) this.outer.afterCommit(subject, later);
        // The commit stands, so it must not be reported as failed.
        else await later().catch((error: unknown) => process.emitWarning(`After a commit: ${error}`));
      }
      return result;
    } catch (error) {
      // The first error is the cause. A rollback fails only when the transaction is already lost.
      await this.#end(() => this.#rollback()).catch(() => {});
      for (const undo of this.#undo.reverse()) undo();
      throw error;
    }
  }

  nest<T>(work: (level: Transaction) => Promise<T>): Promise<T> {
    return this.#turn.run(async () => {
      const level = new Transaction(this.driver, this);
      await level.#savepoint('');
      return level.settle(work);
    });
  }

  /** Lets nested work that is under way finish first, as when one branch of a Promise.all has failed. */
  #end(finish: () => Promise<unknown>): Promise<unknown> {
    return this.#turn.run(() => {
      this.#open = false;
      return finish();
    });
  }

  async #rollback(): Promise<void> {
    if (!this.outer) return this.driver.rollback();
    await this.#savepoint('rollback to');
    await this.#savepoint('release');
  }

  #savepoint(verb: '' | 'release' | 'rollback to'): Promise<Result> {
    return this.driver.run({ sql: `${verb} savepoint bread_${this.#depth}`, values: [] }, {});
  }
}
