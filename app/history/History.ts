import { groupBy } from '../db/groupBy.js';
import type { Transaction } from '../db/Transaction.js';
import { sameStored, type TypedValue, typed } from '../db/values.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import type { User } from '../model/Policy.js';
import { keyOfRow } from '../model/read/storedRows.js';
import type { StoredRow, Write, WriteObserver } from '../model/WriteObserver.js';
import type { Store } from '../store/Store.js';
import type { WriteAction } from '../store/tables.js';
import { rowToText } from './rowText.js';

const WRITES_PER_STATEMENT = 250;

/** The change that a transaction is making. Each write replaces this object, so comparing two tells of writes between. */
type OpenChange = Readonly<{ id: number }>;

interface EncodedWrite extends Pick<Write, 'mapping' | 'before' | 'after'> {
  id: string;
  formerId: string | null;
  action: WriteAction;
  stamped: string | null;
}

function differences(row: StoredRow, other: StoredRow): StoredRow {
  return new Map([...row].filter(([name, value]) => !sameStored(value, other.get(name) ?? null)));
}

/** An edit keeps only the columns that it changed, and is left out if there are none. */
function encode({ mapping, key, before, after, asked }: Write): EncodedWrite[] {
  const id = mapping.encodeKey(key);
  const write = { mapping, id, formerId: null, stamped: null, before, after };
  if (!before || !after) return [Object.assign(write, { action: before ? 'delete' : 'add' } as const)];
  const changed = differences(after, before);
  if (changed.size === 0) return [];
  const formerId = mapping.encodeKey(keyOfRow(mapping, before) ?? key);
  const stamped = [...changed.keys()].filter((name) => asked && !asked.has(name));
  return [
    {
      mapping,
      id,
      action: 'edit',
      before: differences(before, after),
      after: changed,
      formerId: formerId === id ? null : formerId,
      stamped: stamped.length > 0 ? JSON.stringify(stamped) : null,
    },
  ];
}

/** Rows may hold password hashes, which a query log must not. */
function bindRow(row: StoredRow | null): TypedValue | null {
  return row && typed(rowToText(row), 'text', { secret: true });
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
  get current(): OpenChange | undefined {
    const level = this.store.connection.session.transaction;
    return level && this.#open.get(outermost(level));
  }

  async written(all: Write[], user: User | null): Promise<void> {
    const writes = all.flatMap(encode);
    if (writes.length === 0) return;
    const { id } = this.#advance(this.current?.id ?? (await this.#begin(user, null)));
    for (let at = 0; at < writes.length; at += WRITES_PER_STATEMENT) {
      await this.#insert(id, writes.slice(at, at + WRITES_PER_STATEMENT));
    }
  }

  /** Makes the current transaction's change the undoing of another. */
  async beginUndo(change: number, user: User | null): Promise<OpenChange> {
    if (this.current) throw new Error('An undo cannot share its transaction with other writes.');
    return this.#advance(await this.#begin(user, change));
  }

  #advance(id: number): OpenChange {
    const level = this.store.connection.session.transaction;
    if (!level) throw new Error('A write must be recorded inside its transaction.');
    const root = outermost(level);
    const was = this.#open.get(root);
    const now = { id };
    this.#open.set(root, now);
    // A savepoint that rolls back takes our rows with it, the change's own too if it began there.
    level.onRollback(() => (was ? this.#open.set(root, was) : this.#open.delete(root)));
    return now;
  }

  async #begin(user: User | null, undoes: number | null): Promise<number> {
    const change = { at: Date.now(), user_name: user?.name ?? null, undoes };
    const insert = this.store.query.insertInto('_bread_changes').values(change).returning('id');
    return (await insert.executeTakeFirstOrThrow()).id;
  }

  async #insert(change: number, writes: readonly EncodedWrite[]): Promise<void> {
    const { query, connection } = this.store;
    const rows = writes.map(({ mapping, id, formerId, action, before, after, stamped }) => ({
      change_id: change,
      table_id: mapping.table.id,
      model: mapping.name,
      record_key: id,
      former_key: formerId,
      action,
      before: bindRow(before),
      after: bindRow(after),
      stamped,
    }));
    const inserted = await connection.builder.insertInto('_bread_writes').values(rows).returning('id').execute();
    const ids = inserted.map(({ id }) => Number(id)).sort((a, b) => a - b);
    const tallies = [...groupBy(rows, (row) => `${row.action} ${row.model}`).values()].map((group) => {
      const [{ table_id, model, action }] = group;
      return {
        change_id: change,
        table_id,
        model,
        action,
        writes: group.length,
        first_write: ids[rows.indexOf(group[0])] ?? 0,
      };
    });
    await query
      .insertInto('_bread_tallies')
      .values(tallies)
      .onConflict((conflict) =>
        conflict
          .columns(['change_id', 'model', 'action'])
          .doUpdateSet((is) => ({ writes: is('_bread_tallies.writes', '+', is.ref('excluded.writes')) })),
      )
      .execute();
  }
}
