import { sql } from 'kysely';
import { sameStored } from '../../db/values.js';
import type { RowKey } from '../../model/keys.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { bytesName, keyOfRow, readStoredRows } from '../../model/read/storedRows.js';
import type { StoredRow } from '../../model/WriteObserver.js';
import type { Assignments } from '../../model/write/writeRows.js';
import { schemaChanged } from './refusals.js';

export function idOfRow(mapping: Mapping, row: StoredRow): string {
  const key = keyOfRow(mapping, row);
  return key ? mapping.encodeKey(key) : '';
}

/** Locks the rows, and gives them by their ids. */
export async function lockRows(
  mapping: Mapping,
  keys: readonly RowKey[],
  lock?: 'delete',
): Promise<Map<string, StoredRow>> {
  const rows = await readStoredRows(mapping, keys, undefined, lock);
  return new Map(rows.map((row) => [idOfRow(mapping, row), row]));
}

/** The recorded values that a statement can set. It refuses to lose one for want of its column. */
export function writable({ table }: Mapping, recorded: StoredRow): StoredRow {
  const values = new Map(recorded);
  let known = table.rowId !== null && recorded.has(table.rowId) ? 1 : 0;
  for (const { name, generated } of table.columns) {
    if (name !== table.rowId && recorded.has(name)) known++;
    if (values.delete(bytesName(name))) known++;
    if (generated) values.delete(name);
  }
  if (known < recorded.size) throw schemaChanged();
  return values;
}

/** Text that was recorded with its bytes is written from those. */
export function exactly(values: StoredRow, recorded: StoredRow): Assignments {
  return new Map(
    [...values].map(([name, value]) => {
      const bytes = value === recorded.get(name) && recorded.get(bytesName(name));
      return [name, bytes ? sql`cast(${bytes} as text)` : value];
    }),
  );
}

/** The columns in which a row is no longer as recorded. Generated ones only follow the others. */
export function differing({ table }: Mapping, recorded: StoredRow, now: StoredRow): string[] {
  return table.columns
    .filter(({ name, generated }) => !generated && recorded.has(name))
    .map(({ name }) => name)
    .filter((name) => !sameStored(recorded.get(name) ?? null, now.get(name) ?? null));
}
