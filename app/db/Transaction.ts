import type { DriverTransaction, Result, RunOptions, Statement } from './Driver.js';
import { rolledBackError } from './errors.js';
import { Mutex } from './Mutex.js';

/** One level of a transaction: the outermost, or a savepoint within it. */
export class Transaction {
  readonly #driver: DriverTransaction;
  readonly #depth: number;
  readonly #undo: (() => void)[] = [];
  readonly #afterCommit = new Map<object, () => Promise<void>>();
  // Savepoints form a stack, so nested work that was started side by side has to take turns.
  readonly #turn = new Mutex();
  #state: 'open' | 'committed' | 'rolledBack' = 'open';

  constructor(
    driver: DriverTransaction,
    readonly outer: Transaction | null = null,
  ) {
    this.#driver = driver;
    this.#depth = outer ? outer.#depth + 1 : 0;
  }

  /**
   * The level that work started here belongs to now, since work that was not awaited can outlive its own. After a
   * rollback it stays here and is refused, or else the rest of what was undone would be committed by itself.
   */
  get current(): Transaction | undefined {
    return this.#state === 'committed' ? this.outer?.current : this;
  }

  get driver(): DriverTransaction {
    if (this.#state === 'rolledBack') throw rolledBackError();
    return this.#driver;
  }

  run(statement: Statement, options: RunOptions): Promise<Result> {
    const { driver } = this;
    return this.#turn.held ? this.#turn.run(() => driver.run(statement, options)) : driver.run(statement, options);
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
      await this.#end('committed', () => (this.outer ? this.#savepoint('release') : this.#driver.commit()));
      for (const undo of this.#undo) this.outer?.onRollback(undo);
      for (const [subject, later] of this.#afterCommit) {
        if (this.outer) this.outer.afterCommit(subject, later);
        // The commit stands, so it must not be reported as failed.
        else await later().catch((error: unknown) => process.emitWarning(`After a commit: ${error}`));
      }
      return result;
    } catch (error) {
      // The first error is the cause. A rollback fails only when the transaction is already lost.
      await this.#end('rolledBack', () => this.#rollback()).catch(() => {});
      for (const undo of this.#undo.reverse()) undo();
      throw error;
    }
  }

  nest<T>(work: (level: Transaction) => Promise<T>): Promise<T> {
    const level = new Transaction(this.driver, this);
    return this.#turn.run(async () => {
      await level.#savepoint('');
      return level.settle(work);
    });
  }

  /** Lets nested work that is under way finish first, as when one branch of a Promise.all has failed. */
  #end(state: 'committed' | 'rolledBack', finish: () => Promise<unknown>): Promise<unknown> {
    // Nothing may queue up behind the end, when the connection can be in someone else's transaction.
    this.#state = state;
    return this.#turn.run(finish);
  }

  async #rollback(): Promise<void> {
    if (!this.outer) return this.#driver.rollback();
    await this.#savepoint('rollback to');
    await this.#savepoint('release');
  }

  #savepoint(verb: '' | 'release' | 'rollback to'): Promise<Result> {
    return this.#driver.run({ sql: `${verb} savepoint bread_${this.#depth}`, values: [] }, {});
  }
}
