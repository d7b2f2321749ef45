import { ConstraintError } from '../../db/errors.js';
import { groupBy } from '../../db/groupBy.js';
import { RowKey } from '../../model/keys.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { keyOfRow, readRow } from '../../model/read/storedRows.js';
import type { StoredRow } from '../../model/WriteObserver.js';
import { ignoredError, insertRows, updateRow } from '../../model/write/writeRows.js';
import type { MappedEntry } from '../Entry.js';
import { recordFrom } from '../records.js';
import { requireVisible } from './permissions.js';
import { explain, schemaChanged } from './refusals.js';
import { differing, exactly, lockRows, writable } from './rows.js';
import { runHook } from './runHook.js';

const ROWS_PER_READ = 1000;

/** The values with NULL in place of every reference that may be NULL. */
function detached({ table }: Mapping, values: StoredRow): StoredRow {
  const references = table.foreignKeys.flatMap((key) => key.columns).filter((name) => !table.primaryKey.includes(name));
  const loose = table.columns.filter(({ name, nullable }) => nullable && values.has(name) && references.includes(name));
  return new Map([...values, ...loose.map(({ name }) => [name, null] as const)]);
}

/** Puts deleted rows back. They can refer to each other in any order, so they are whole only after `finish`. */
export class Restoration {
  /** The keys of rows that have no key but their number, and found that taken. */
  readonly renumbered = new Map<string, RowKey>();
  #restored: { entry: MappedEntry; key: RowKey }[] = [];
  /** The rows that refer to one that is not back yet. */
  #waiting: { entry: MappedEntry; error: ConstraintError }[] = [];

  get size(): number {
    return this.#restored.length;
  }

  async restore(mapping: Mapping, entries: readonly MappedEntry[]): Promise<void> {
    const { manager, database, table } = mapping;
    const hooked = manager.overrides('beforeInsert');
    if (!hooked && !table.redirectsInserts && (await this.#insertTogether(mapping, entries))) return;
    for (const entry of entries) {
      const record = hooked && (await database.unrestricted(() => recordFrom(mapping, entry.before)));
      if (record) await runHook(mapping, () => manager.beforeInsert(record));
      await this.#insert(entry, writable(mapping, entry.before));
    }
  }

  async finish(): Promise<void> {
    while (this.#waiting.length > 0) {
      const waiting = this.#waiting.splice(0);
      for (const { entry } of waiting) await this.#insert(entry, writable(entry.mapping, entry.before));
      if (this.#waiting.length === waiting.length) await this.#breakCycle();
    }
    const restored = this.#restored.splice(0);
    for (const {
      entry: { mapping, before },
    } of restored) {
      if (!mapping.manager.overrides('afterInsert')) continue;
      const record = await mapping.database.unrestricted(() => recordFrom(mapping, before));
      await runHook(mapping, () => mapping.manager.afterInsert(record));
    }
    const batches: [Mapping, typeof restored][] = [];
    for (const [mapping, rows] of groupBy(restored, ({ entry }) => entry.mapping)) {
      for (let at = 0; at < rows.length; at += ROWS_PER_READ)
        batches.push([mapping, rows.slice(at, at + ROWS_PER_READ)]);
    }
    for (const [mapping, rows] of batches) await this.#correct(mapping, rows);
    for (const [mapping, rows] of batches) {
      const keys = rows.map(({ key }) => key);
      await requireVisible(mapping, keys);
    }
  }

  /** False if any row is refused. */
  async #insertTogether(mapping: Mapping, entries: readonly MappedEntry[]): Promise<boolean> {
    const rows = entries.map(({ before }) => exactly(writable(mapping, before), before));
    try {
      if ((await mapping.database.transaction(() => insertRows(mapping, rows))).length < rows.length)
        throw ignoredError();
    } catch (error) {
      if (error instanceof ConstraintError) return false;
      throw error;
    }
    for (const entry of entries) {
      const key = keyOfRow(mapping, entry.before);
      if (!key) throw schemaChanged();
      this.#restored.push({ entry, key });
    }
    return true;
  }

  async #insert(entry: MappedEntry, recorded: StoredRow): Promise<void> {
    const { mapping } = entry;
    const { rowId, columns } = mapping.table;
    const values = new Map(recorded);
    // The engine gives a deleted row's number to the next new row. Unless it is a column, any other will do.
    const number = rowId !== null && !columns.some(({ name }) => name === rowId) && values.get(rowId);
    if (typeof number === 'bigint' && (await readRow(mapping, new RowKey([number], true), [])))
      values.delete(rowId ?? '');
    try {
      const [key] = await mapping.database.transaction(() => insertRows(mapping, [exactly(values, entry.before)]));
      if (!key) throw ignoredError();
      if (key.byRowId) this.renumbered.set(`${mapping.table.id}\0${entry.key}`, key);
      this.#restored.push({ entry, key });
    } catch (error) {
      if (!(error instanceof ConstraintError) || error.violation.kind !== 'foreignKey')
        throw await explain(entry, error);
      this.#waiting.push({ entry, error });
    }
  }

  /** Rows that wait for each other: those that can go in without their references do, and get them in `#correct`. */
  async #breakCycle(): Promise<void> {
    const waiting = this.#waiting.splice(0);
    for (const { entry } of waiting)
      await this.#insert(entry, detached(entry.mapping, writable(entry.mapping, entry.before)));
    const [stuck] = this.#waiting;
    if (stuck && this.#waiting.length === waiting.length) throw await explain(stuck.entry, stuck.error);
  }

  /** Also takes back what insert triggers did, such as counting the restored children a second time. */
  async #correct(mapping: Mapping, restored: readonly { entry: MappedEntry; key: RowKey }[]): Promise<void> {
    const rows = await lockRows(
      mapping,
      restored.map(({ key }) => key),
    );
    for (const { entry, key } of restored) {
      const row = rows.get(mapping.encodeKey(key));
      if (!row) throw schemaChanged();
      const columns = differing(mapping, entry.before, row);
      if (columns.length === 0) continue;
      const values = new Map(columns.map((name) => [name, entry.before.get(name) ?? null]));
      const references = mapping.table.foreignKeys.flatMap((one) => one.columns);
      await mapping.database
        .transaction(() => updateRow(mapping, key, exactly(values, entry.before), new Set(references)))
        .catch(async (error: unknown) => Promise.reject(await explain(entry, error)));
    }
  }
}
