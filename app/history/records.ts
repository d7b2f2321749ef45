import { sql } from 'kysely';
import type { RowKey } from '../model/keys.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import type { AnyRecord } from '../model/queryOptions.js';
import { readRows } from '../model/read/run.js';
import { Scope } from '../model/read/Scope.js';
import { Selection, toRecords } from '../model/read/Selection.js';
import { whereKeys } from '../model/read/storedRows.js';
import type { StoredRow } from '../model/WriteObserver.js';

/** A record from a whole recorded row, less what the user may not see. Joined and computed fields are null. */
export async function recordFrom(mapping: Mapping, row: StoredRow): Promise<AnyRecord> {
  const columns = [...mapping.fields.map((field) => field.column?.name), mapping.table.rowId];
  const [record] = await toRecords(mapping, [columns.map((name) => (name == null ? null : (row.get(name) ?? null)))]);
  return record ?? new mapping.manager.fetchClass();
}

/** The records with these keys that are there now and that the user may see, by their ids. */
export async function currentRecords(
  mapping: Mapping,
  keys: readonly RowKey[],
): Promise<Map<string | null, AnyRecord>> {
  const selection = Selection.of(mapping, 'title');
  const scope = new Scope(mapping);
  const columns = selection.columns(scope);
  const from = scope.from([whereKeys(mapping, keys), ...scope.conditions()]);
  const records = await selection.toRecords(await readRows(mapping, sql`select ${columns} ${from}`));
  return new Map(records.map((record) => [mapping.idOf(record), record]));
}
