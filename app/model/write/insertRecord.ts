import { type RawBuilder, sql } from 'kysely';
import { isDamaged, type Stored } from '../../db/values.js';
import { accessTo } from '../Access.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { AnyRecord } from '../queryOptions.js';
import { Scope } from '../read/Scope.js';
import { changedFields, exactIn, unwrapExact } from './changes.js';
import { checkReferences } from './checkReferences.js';
import { guarded } from './guarded.js';
import { runAfter, runBefore } from './hooks.js';
import { reload } from './reload.js';
import { type FieldValues, isBlank, refuse, type Samples, toStoredValues, unwritable } from './validate.js';
import { type Assignments, ignoredError, insertRows } from './writeRows.js';

/** Text that is not valid UTF-8 was damaged on its way to us, so a copy takes it from its source's row. */
function toAssignment(record: BreadModel, field: Field, stored: Stored): Stored | RawBuilder<unknown> {
  const source = stateOf(record).copyOf;
  if (!source || !isDamaged(stored) || exactIn(record, field) !== stored) return stored;
  const scope = new Scope(field.mapping);
  return sql`(select ${scope.value(field)} ${scope.from([scope.hasKey(source)])})`;
}

export function toAssignments(record: BreadModel, values: FieldValues): Assignments {
  const assignments = new Map<string, Stored | RawBuilder<unknown>>();
  for (const [field, stored] of values) assignments.set(field.column?.name ?? '', toAssignment(record, field, stored));
  return assignments;
}

/** Under inheritance, gives the record its class's value. Gives the field if it needs no `insert` to be written. */
function setTypeValue(mapping: Mapping, record: BreadModel): Field | null {
  const { inheritance, fetchClass } = mapping.manager;
  if (!inheritance) return null;
  const field = mapping.field(inheritance.property);
  const value = field.valueIn(record);
  const own = Object.keys(inheritance.classes).filter((name) => inheritance.classes[name] === record.constructor);
  if (own.includes(String(value))) return field;
  // The base class also stands for each value that has no class, and such a value is kept.
  const hasNoClass = record.constructor === fetchClass && !Object.hasOwn(inheritance.classes, String(value));
  if (hasNoClass && stateOf(record).copyOf && exactIn(record, field) !== undefined) return field;
  if (own[0] === undefined || (hasNoClass && !isBlank(value))) return null;
  Reflect.set(record, field.name, field.parse(own[0]));
  return field;
}

/** Whether the insert names the field's column. One that it leaves out gets the database's default. */
function isInserted(record: BreadModel, field: Field, changed: boolean): boolean {
  const value = field.valueIn(record) ?? null;
  if (!isBlank(value)) return true;
  if (changed && (value !== null || field.nullable || (exactIn(record, field) ?? null) !== null)) return true;
  if (field.hasDefault) return false;
  if (field.required || (value === '' && field.type.textual)) return true;
  // A hook may yet fill a column that the database needs.
  return !field.nullable && !field.mapping.manager.overrides('beforeInsert');
}

/** Checks a new record, and gives the values to insert. `passed` fields were set by us, and need no `insert`. */
export async function valuesToInsert(
  mapping: Mapping,
  record: BreadModel,
  passed: ReadonlySet<Field>,
  samples?: Samples,
): Promise<FieldValues> {
  unwrapExact(mapping, record);
  const typeField = setTypeValue(mapping, record);
  const trusted = typeField ? new Set(passed).add(typeField) : passed;
  const access = accessTo(mapping);
  const changed = changedFields(mapping, record);
  const filled = changed.filter((field) => field.valueIn(record) !== null);
  const problems = unwritable(filled, 'insert', trusted);
  const fields = mapping.fields.filter(
    (field) =>
      (field.insert || trusted.has(field)) &&
      !access.locks(field) &&
      isInserted(record, field, changed.includes(field)),
  );
  for (const field of fields) {
    if (field.type.secret && field.valueIn(record) === '') Reflect.set(record, field.name, null);
  }
  const values = await toStoredValues(record, fields, problems, samples);
  if (problems.length > 0) throw refuse(record, problems);
  return values;
}

export async function insertRecord(
  mapping: Mapping,
  record: BreadModel,
  trusted: ReadonlySet<Field> = new Set(),
): Promise<void> {
  const { manager } = mapping;
  accessTo(mapping).require('add');
  if (stateOf(record).stored && !stateOf(record).deleted) {
    throw new TypeError(`This ${mapping.name} is stored already. Use update, or copy.`);
  }
  await guarded(mapping, record, async (values) => {
    Object.assign(stateOf(record), { mapping, stored: null, baseline: null });
    for (const [field, stored] of await valuesToInsert(mapping, record, trusted)) values.set(field, stored);
    if (manager.overrides('beforeInsert')) {
      await runBefore(mapping, record, values, () => manager.beforeInsert(record as AnyRecord));
    }
    const [key] = await insertRows(mapping, [toAssignments(record, values)]);
    if (!key) throw ignoredError();
    await reload(mapping, record, key);
    await checkReferences(mapping, record, values);
    if (manager.overrides('afterInsert')) {
      await runAfter(mapping, record, key, () => manager.afterInsert(record as AnyRecord));
    }
  });
}
