import { sameStored } from '../../db/values.js';
import { accessTo } from '../Access.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { ConflictError, goneError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { AnyRecord } from '../queryOptions.js';
import { fetchByKey } from '../read/fetchRecords.js';
import { changedFields, unwrapExact } from './changes.js';
import { checkReferences } from './checkReferences.js';
import { guarded } from './guarded.js';
import { runAfter, runBefore } from './hooks.js';
import { reload } from './reload.js';
import { type FieldValues, refuse, toStoredValues, unwritable } from './validate.js';
import { type Assignments, updateRow } from './writeRows.js';

/** Drops what the row holds already, and refuses to overwrite what someone else has changed since it was read. */
function settleWith(current: BreadModel, record: BreadModel, values: FieldValues): void {
  const conflicts: string[] = [];
  for (const [field, stored] of values) {
    const was = stateOf(record).stored?.[field.index];
    const now = field.storedIn(current);
    if (sameStored(now, stored) || (was !== undefined && sameStored(was, stored))) values.delete(field);
    else if (was !== undefined && !sameStored(was, now)) conflicts.push(field.name);
  }
  if (conflicts.length > 0) throw new ConflictError(current, conflicts);
}

function byColumn(values: FieldValues): Assignments {
  return new Map([...values].map(([field, stored]) => [field.column?.name ?? '', stored]));
}

/** Writes what has changed, if anything has. `trusted` fields were set by us, and need no `update`. */
export async function updateRecord(
  mapping: Mapping,
  record: BreadModel,
  trusted: ReadonlySet<Field> = new Set(),
): Promise<void> {
  const { manager } = mapping;
  const key = mapping.keyOf(record);
  if (!stateOf(record).stored) throw new TypeError(`This ${mapping.name} is not stored yet. Use add, or persist.`);
  unwrapExact(mapping, record);
  const changed = changedFields(mapping, record);
  if (changed.length === 0) return;
  accessTo(mapping).require('edit');
  await guarded(mapping, record, async (values) => {
    const current = await fetchByKey(mapping, record, true);
    if (!key || !current) throw goneError();
    const problems = unwritable(changed, 'update', trusted);
    for (const [field, stored] of await toStoredValues(record, changed, problems)) values.set(field, stored);
    if (problems.length > 0) throw refuse(record, problems);
    settleWith(current, record, values);
    if (values.size === 0) return reload(mapping, record, key);

    const asked = new Set(byColumn(values).keys());
    const names = (): string[] => [...values.keys()].map((field) => field.name);
    if (manager.overrides('beforeUpdate')) {
      await runBefore(mapping, record, values, () => manager.beforeUpdate(record as AnyRecord, names()));
    }
    const keyAfter = await updateRow(mapping, key, byColumn(values), asked);
    await reload(mapping, record, keyAfter);
    await checkReferences(mapping, record, values);
    if (manager.overrides('afterUpdate')) {
      await runAfter(mapping, record, keyAfter, () => manager.afterUpdate(record as AnyRecord, names()));
    }
  });
}
