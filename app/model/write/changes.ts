import { isDeepStrictEqual } from 'node:util';
import { type Stored, sameStored } from '../../db/values.js';
import { Exact } from '../../types/PropertyType.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { maskFor } from '../read/Selection.js';

const blanks = new WeakMap<object, BreadModel>();

export function same(a: unknown, b: unknown): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  return Object.is(a, b) || (typeof a === 'object' && isDeepStrictEqual(a, b));
}

/** The value that the record's class starts a field with. */
function classDefault(record: BreadModel, field: Field): unknown {
  let blank = blanks.get(record.constructor);
  if (!blank) {
    blank = Reflect.construct(record.constructor, []) as BreadModel;
    blanks.set(record.constructor, blank);
  }
  return field.valueIn(blank);
}

/** Sets a field to a stored value, which is then written as it is. */
export function setStored(record: BreadModel, field: Field, stored: Stored): void {
  const state = stateOf(record);
  state.exact = new Map(state.exact ?? []).set(field, stored);
  Reflect.set(record, field.name, field.load(stored));
}

/** Replaces each Exact in the record by the value that it loads as, so that hooks see model values. */
export function unwrapExact(mapping: Mapping, record: BreadModel): void {
  for (const field of mapping.fields) {
    const value = field.valueIn(record);
    if (value instanceof Exact) setStored(record, field, value.stored);
  }
}

/** The stored value that was set, unless the property has been changed since. */
export function exactIn(record: BreadModel, field: Field): Stored | undefined {
  const stored = stateOf(record).exact?.get(field);
  return stored !== undefined && same(field.valueIn(record), field.load(stored)) ? stored : undefined;
}

function isChanged(record: BreadModel, field: Field): boolean {
  const { stored, baseline, masked, given, preview } = stateOf(record);
  const value = field.valueIn(record);
  const was = stored?.[field.index];
  const exact = exactIn(record, field);
  if (exact !== undefined) return was === undefined || !sameStored(exact, was);
  if (value === undefined || (field.type.secret && value === '')) return false;
  if (was === undefined) return given?.has(field) || !same(value, classDefault(record, field));
  if (baseline) return !same(value, baseline[field.index]);
  if (masked?.has(field)) return value !== maskFor(field);
  if (preview && Buffer.isBuffer(was) && field.mapping.isPreviewed(field)) return value !== null;
  return !same(value, field.load(was));
}

/** The columns that differ from the row as it was read or, in a new record, from the class's defaults. */
export function changedFields(mapping: Mapping, record: BreadModel): Field[] {
  return mapping.fields.filter((field) => field.column !== null && isChanged(record, field));
}

/** If the current transaction is rolled back, the record becomes again what it is now, and can be saved again. */
export function restoreOnRollback(mapping: Mapping, record: BreadModel): void {
  const state = { ...stateOf(record) };
  const values = { ...record };
  mapping.database.connection.session.transaction?.onRollback(() => {
    for (const name of Object.keys(record)) if (!Object.hasOwn(values, name)) Reflect.deleteProperty(record, name);
    Object.assign(record, values);
    Object.assign(stateOf(record), state);
  });
}

/** Shows a hook the fields that the user may not see. */
export function reveal(record: BreadModel): void {
  const state = stateOf(record);
  const baseline = state.baseline && [...state.baseline];
  for (const field of state.masked ?? []) {
    if (isChanged(record, field)) continue;
    const value = field.load(field.storedIn(record));
    Reflect.set(record, field.name, value);
    if (baseline) baseline[field.index] = value;
  }
  Object.assign(state, { masked: null, baseline });
}
