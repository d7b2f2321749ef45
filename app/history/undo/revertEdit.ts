import type { Stored } from '../../db/values.js';
import { accessTo } from '../../model/Access.js';
import type { Problem } from '../../model/errors.js';
import type { RowKey } from '../../model/keys.js';
import { fetchByKey } from '../../model/read/fetchRecords.js';
import { readRow } from '../../model/read/storedRows.js';
import { changedFields, setStored } from '../../model/write/changes.js';
import { refuse, toStoredValues } from '../../model/write/validate.js';
import { updateRow } from '../../model/write/writeRows.js';
import type { MappedEntry } from '../Entry.js';
import { requireVisible } from './permissions.js';
import { explain, forbidden, gone, overtaken } from './refusals.js';
import { differing, exactly, writable } from './rows.js';
import { runHook } from './runHook.js';

/** Lets `beforeUpdate` refuse, and work out afresh the `stale` columns, which it has stamped again since. */
async function beforeUpdate(
  { mapping }: MappedEntry,
  key: RowKey,
  values: Map<string, Stored>,
  names: string[],
  stale: string[],
): Promise<void> {
  const record = await fetchByKey(mapping, key);
  if (!record) return;
  for (const [column, stored] of values) {
    const field = mapping.fieldForColumn(column);
    if (field) setStored(record, field, stored);
  }
  await runHook(mapping, () => mapping.manager.beforeUpdate(record, names));
  const fields = changedFields(mapping, record).filter(({ column }) => column && stale.includes(column.name));
  const problems: Problem[] = [];
  for (const [{ column }, stored] of await toStoredValues(record, fields, problems))
    values.set(column?.name ?? '', stored);
  if (problems.length > 0) throw refuse(record, problems);
}

/** Puts back the columns that an edit changed. Later edits of other columns stand. */
export async function revertEdit(entry: MappedEntry, key: RowKey): Promise<void> {
  const { mapping, stamped } = entry;
  const { database, manager } = mapping;
  const values = new Map(writable(mapping, entry.before));
  const now = await readRow(mapping, key);
  if (!now) throw await gone(entry);
  await requireVisible(mapping, [key]);
  const asked = [...values.keys()].filter((name) => !stamped.includes(name));
  const fields = asked.flatMap((name) => mapping.fieldForColumn(name) ?? []);
  if (fields.some((field) => accessTo(mapping).locks(field))) throw forbidden();

  const changedSince = differing(mapping, entry.after, now);
  const notBack = differing(mapping, entry.before, now);
  const conflicts = changedSince.filter((name) => asked.includes(name) && notBack.includes(name));
  if (conflicts.length > 0) throw await overtaken(entry, conflicts);
  for (const name of changedSince) values.delete(name);
  if (values.size === 0 || (asked.length > 0 && !asked.some((name) => values.has(name)))) return;

  const names = fields.map((field) => field.name);
  const stale = changedSince.filter((name) => stamped.includes(name));
  if (manager.overrides('beforeUpdate'))
    await database.unrestricted(() => beforeUpdate(entry, key, values, names, stale));
  const after = await database
    .transaction(() => updateRow(mapping, key, exactly(values, entry.before), new Set(asked)))
    .catch(async (error: unknown) => Promise.reject(await explain(entry, error)));
  await requireVisible(mapping, [after]);
  const record = manager.overrides('afterUpdate') && (await database.unrestricted(() => fetchByKey(mapping, after)));
  if (record) await runHook(mapping, () => manager.afterUpdate(record, names));
}
