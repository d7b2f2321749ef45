import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Problem } from '../errors.js';
import type { RowKey } from '../keys.js';
import type { Mapping } from '../mapping/Mapping.js';
import { reveal, same, unwrapExact } from './changes.js';
import { reload } from './reload.js';
import { type FieldValues, refuse, toStoredValues } from './validate.js';

function snapshot(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value);
  return typeof value === 'object' ? structuredClone(value) : value;
}

/** Runs a hook that sees valid values. What it sets is checked too, and joins `values`. */
export async function runBefore(
  mapping: Mapping,
  record: BreadModel,
  values: FieldValues,
  hook: () => unknown,
): Promise<void> {
  reveal(record);
  const before = mapping.fields.map((field) => snapshot(field.valueIn(record)));
  await mapping.database.unrestricted(hook);
  unwrapExact(mapping, record);
  const changed = mapping.fields.filter(
    (field) => field.column && !field.column.generated && !same(field.valueIn(record), before[field.index]),
  );
  const problems: Problem[] = [];
  for (const [field, stored] of await toStoredValues(record, changed, problems)) values.set(field, stored);
  if (problems.length > 0) throw refuse(record, problems);
}

/** Runs a hook that sees the whole record, and then hides again what the user may not see. */
export async function runAfter(mapping: Mapping, record: BreadModel, key: RowKey, hook: () => unknown): Promise<void> {
  const wasMasked = stateOf(record).masked !== null;
  reveal(record);
  await mapping.database.unrestricted(hook);
  if (wasMasked) await reload(mapping, record, key);
}
