import { sql } from 'kysely';
import type { Transaction } from '../db/Transaction.js';
import { sameStored, typed } from '../db/values.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import type { User } from '../model/Policy.js';
import type { StoredRow, Write, WriteObserver } from '../model/WriteObserver.js';
import type { Store } from '../store/Store.js';
import { rowToText } from './rowText.js';

const WRITES_PER_STATEMENT = 250;

/** The change that a transaction is making. */
interface OpenChange {
  id: number;
  writes: number;
}

function differences(row: StoredRow, other: StoredRow): StoredRow {
  return new Map([...row].filter(([name, value]) => !sameStored(value, other.get(name) ?? null)));
}

/** An edit keeps only the columns that it changed, and is left out if there are none. */
function trim(write: Write): Write[] {
  if (!write.before || !write.after) return [write];
  const after = differences(write.after, write.before);
  return after.size > 0 ? [{ ...write, before: differences(write.before, write.after), after }] : [];
}

function actionOf({ before, after }: Write): string {
  if (!before) return 'add';
  return after ? 'edit' : 'delete';
}

function outermost(level: Transaction): Transaction {
  return level.outer ? outermost(level.outer) : level;
}

/** Records each write in the transaction that makes it. All the writes of one outermost transaction are one change. */
export class History implements WriteObserver {
  readonly #open = new WeakMap<Transaction, OpenChange>();

  constructor(private readonly store: Store) {}

  /** Null while history is off. */
  static of({ observer }: BreadDatabase): History | null {
    return observer instanceof History ? observer : null;
  }

  /** Undefined until the current transaction has a write that stands. */
  get current(): Readonly<OpenChange> | undefined {
    const level = this.store.connection.session.transaction;
    return level && this.#open.get(outermost(level));
  }

  async written(all: Write[], user: User | null): Promise<void> {
    const writes = all.flatMap(trim);
    if (writes.length === 0) return;
    const level = this.store.connection.session.transaction;
    if (!level) throw new Error('A write must be recorded inside its transaction.');
    const root = outermost(level);
    const was = this.#open.get(root);
    const id = was?.id ?? (await this.#begin(user));
    this.#open.set(root, { id, writes: (was?.writes ?? 0) + writes.length });
    // A savepoint that rolls back takes our rows with it, the change's own too if it began there.
    level.onRollback(() => (was ? this.#open.set(root, was) : this.#open.delete(root)));
    for (let at = 0; at < writes.length; at += WRITES_PER_STATEMENT) {
      await this.#insert(id, writes.slice(at, at + WRITES_PER_STATEMENT));
    }
  }

  async #begin(user: User | null): Promise<number> {
    const change = { at: Date.now(), user_name: user?.name ?? null, kind: '' };
    const insert = this.store.query.insertInto('_bread_changes').values(change).returning('id');
    return (await insert.executeTakeFirstOrThrow()).id;
  }

  async #insert(change: number, writes: readonly Write[]): Promise<void> {
    const text = (row: StoredRow | null) => sql<string>`${typed(row && rowToText(row), 'text', { secret: true })}`;
    await this.store.query
      .insertInto('_bread_writes')
      .values(
        writes.map((write) => ({
          change_id: change,
          table_id: write.mapping.table.id,
          model: write.mapping.name,
          record_key: write.mapping.encodeKey(write.key),
          action: actionOf(write),
          before: text(write.before),
          after: text(write.after),
        })),
      )
      .execute();
  }
}
