import { type RawBuilder, sql } from 'kysely';
import { ConstraintError } from '../../db/errors.js';
import { type Stored, sameStored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { ConflictError, ForbiddenError, goneError, type Problem, ValidationError } from '../errors.js';
import type { RowKey } from '../keys.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isParent, nativeValues, type Relation, variantFor } from '../mapping/Relation.js';
import type { AnyRecord } from '../queryOptions.js';
import { fetchByKey } from '../read/fetchRecords.js';
import { fetchRelated } from '../read/loadRelated.js';
import { Scope } from '../read/Scope.js';
import { changedFields, exactIn, restoreOnRollback, reveal, same, unwrapExact } from './changes.js';
import { explainConstraint, noSuchRecord } from './explainConstraint.js';
import { isBlank, refuse, type Samples, toStoredValues, unwritable, withHook } from './validate.js';
import { type Assignments, ignoredError, insertRows, updateRow } from './writeRows.js';

type Values = Map<Field, Stored>;

const NONE: ReadonlySet<Field> = new Set();

/** Runs a write in its own transaction or savepoint, and words what the database refuses. */
async function guarded(mapping: Mapping, record: BreadModel, work: (values: Values) => Promise<void>): Promise<void> {
  const values: Values = new Map();
  try {
    await mapping.database.transaction(() => {
      restoreOnRollback(mapping, record);
      return work(values);
    });
  } catch (error) {
    if (error instanceof ConstraintError) {
      const problems = await explainConstraint(mapping, record, values, error);
      throw Object.assign(new ValidationError(problems, { cause: error }), { record });
    }
    if (error instanceof ValidationError) error.record ??= record;
    throw error;
  }
}

/** Whether the database itself keeps this key true for the current user. */
export function isEnforced(relation: Relation): boolean {
  const columns = relation.native.map((field) => field.column?.name);
  const constrained = relation.owner.table.foreignKeys.some((key) =>
    key.columns.every((name) => columns.includes(name)),
  );
  return constrained && !relation.where && !relation.variants && !accessTo(relation.target).rows;
}

async function checkReferences(mapping: Mapping, record: BreadModel, values: Values): Promise<void> {
  const problems: Problem[] = [];
  for (const declared of mapping.relations.values()) {
    if (!isParent(declared) || isEnforced(declared)) continue;
    const field = [...declared.native, declared.variants?.type].find((one) => one && values.has(one));
    const relation = variantFor(declared, record);
    const key = relation && nativeValues(relation, record);
    if (!field || !relation || !key) continue;
    const [found] = await fetchRelated(relation, [key], 'title');
    if (!found?.length) problems.push(noSuchRecord(relation.native[0] ?? field, relation.target));
  }
  if (problems.length > 0) throw refuse(record, problems);
}

/** Makes `record` the row as it now is, with what defaults, triggers and joins gave it. */
async function reload(mapping: Mapping, record: BreadModel, key: RowKey | undefined): Promise<void> {
  if (!key) throw ignoredError();
  const fresh = await fetchByKey(mapping, key);
  if (!fresh) throw new ForbiddenError(msg('With these values the record would be one that you may not see.'));
  const state = stateOf(record);
  const related = new Map(state.related ?? []);
  const values = record as AnyRecord;
  for (const relation of mapping.relations.values()) {
    // A parent that was loaded for the old key is no longer the parent.
    const moved =
      state.stored && relation.native.some((field) => !sameStored(field.storedIn(record), field.storedIn(fresh)));
    const held = related.get(relation.name);
    const stale = isParent(relation) && moved && held && (held[0] ?? null) === values[relation.name];
    const partial = stateOf(fresh).related?.get(relation.name);
    if (!stale && !(partial && values[relation.name] === undefined)) continue;
    values[relation.name] = partial && (partial[0] ?? null);
    if (partial) related.set(relation.name, partial);
    else related.delete(relation.name);
  }
  for (const [name, value] of Object.entries(fresh)) {
    if (mapping.byName.has(name) || (!mapping.relations.has(name) && stateOf(fresh).baseline)) values[name] = value;
  }
  Object.assign(state, stateOf(fresh), { related });
}

async function afterHook(
  mapping: Mapping,
  record: BreadModel,
  key: RowKey | undefined,
  hook: () => unknown,
): Promise<void> {
  const wasMasked = stateOf(record).masked !== null;
  reveal(record);
  await mapping.database.unrestricted(hook);
  if (wasMasked) await reload(mapping, record, key);
}

/** Gives a function that names the columns whose values have changed since this call. */
function watchChanges(mapping: Mapping, record: BreadModel): () => Field[] {
  const copy = (value: unknown): unknown =>
    value instanceof Uint8Array ? Buffer.from(value) : typeof value === 'object' ? structuredClone(value) : value;
  const before = mapping.fields.map((field) => copy(field.valueIn(record)));
  return () => {
    unwrapExact(mapping, record);
    const writable = mapping.fields.filter((field) => field.column && !field.column.generated);
    return writable.filter((field) => !same(field.valueIn(record), before[field.index]));
  };
}

export function toAssignments(values: Values, record?: BreadModel): Assignments {
  const source = record && stateOf(record).copyOf;
  const assignments = new Map<string, Stored | RawBuilder<unknown>>();
  for (const [field, stored] of values) {
    const name = field.column?.name ?? '';
    // Text that is not valid UTF-8 was damaged on its way to us, so a copy takes it from its source.
    const damaged =
      source && typeof stored === 'string' && stored.includes('\uFFFD') && exactIn(record, field) === stored;
    const scope = damaged ? new Scope(field.mapping) : null;
    assignments.set(
      name,
      scope && source ? sql`(select ${scope.column(name)} ${scope.from([scope.hasKey(source)])})` : stored,
    );
  }
  return assignments;
}

function columnsOf(values: Values): Set<string> {
  return new Set([...values.keys()].map((field) => field.column?.name ?? ''));
}

function writeTypeColumn(mapping: Mapping, record: BreadModel, trusted: ReadonlySet<Field>): ReadonlySet<Field> {
  const { inheritance } = mapping.manager;
  const entries = Object.entries(inheritance?.classes ?? {}).filter(([, chosen]) => chosen === record.constructor);
  if (!inheritance || !entries[0]) return trusted;
  const field = mapping.field(inheritance.property);
  if (!entries.some(([value]) => value === String(field.valueIn(record)))) {
    Reflect.set(record, field.name, field.parse(entries[0][0]));
  }
  return new Set(trusted).add(field);
}

/** Checks a new record, and gives the values to insert. A column that is left out gets the database's default. */
export async function valuesToInsert(
  mapping: Mapping,
  record: BreadModel,
  passed: ReadonlySet<Field>,
  samples?: Samples,
): Promise<Values> {
  const trusted = writeTypeColumn(mapping, record, passed);
  unwrapExact(mapping, record);
  const access = accessTo(mapping);
  const changed = changedFields(mapping, record);
  const problems = unwritable(
    changed.filter((field) => field.valueIn(record) !== null),
    'insert',
    trusted,
  );
  const fields = mapping.fields.filter((field) => {
    if (!access.canWrite(field, 'insert') && !(trusted.has(field) && !access.locks(field))) return false;
    const value = field.valueIn(record) ?? null;
    const isSet = changed.includes(field) && (value !== null || field.nullable || exactIn(record, field) != null);
    if (isSet || !isBlank(value)) return true;
    if (field.hasDefault) return false;
    // A hook may yet fill a column that the database needs.
    return (
      field.required ||
      (value === '' && field.type.textual === true) ||
      (!field.nullable && !mapping.manager.overrides('beforeInsert'))
    );
  });
  for (const field of fields)
    if (field.type.secret && field.valueIn(record) === '') Reflect.set(record, field.name, null);
  const values = await toStoredValues(record, fields, problems, samples);
  if (problems.length > 0) throw refuse(record, problems);
  return values;
}

export async function insertRecord(mapping: Mapping, record: BreadModel, trusted = NONE): Promise<BreadModel> {
  const { manager } = mapping;
  accessTo(mapping).require('add');
  if (stateOf(record).stored && !stateOf(record).deleted) {
    throw new TypeError(`This ${mapping.name} is stored already. Use update, or copy.`);
  }
  await guarded(mapping, record, async (written) => {
    Object.assign(stateOf(record), { mapping, stored: null, baseline: null });
    let values = await valuesToInsert(mapping, record, trusted);
    if (manager.overrides('beforeInsert')) {
      values = await withHook(
        mapping,
        record,
        values,
        () => manager.beforeInsert(record as AnyRecord),
        watchChanges(mapping, record),
      );
    }
    for (const [field, stored] of values) written.set(field, stored);
    const [key] = await insertRows(mapping, [toAssignments(values, record)]);
    await reload(mapping, record, key);
    await checkReferences(mapping, record, values);
    if (manager.overrides('afterInsert'))
      await afterHook(mapping, record, key, () => manager.afterInsert(record as AnyRecord));
  });
  return record;
}

/** Drops what the row holds already, and refuses to overwrite what someone else has changed since it was read. */
function settleWith(current: BreadModel, record: BreadModel, values: Values): void {
  const conflicts: string[] = [];
  for (const [field, stored] of values) {
    const was = stateOf(record).stored?.[field.index];
    const now = field.storedIn(current);
    if (sameStored(now, stored) || (was !== undefined && sameStored(was, stored))) values.delete(field);
    else if (was !== undefined && !sameStored(was, now)) conflicts.push(field.name);
  }
  if (conflicts.length > 0) throw new ConflictError(current, conflicts);
}

export async function updateRecord(mapping: Mapping, record: BreadModel, trusted = NONE): Promise<void> {
  const { manager } = mapping;
  const key = mapping.keyOf(record);
  if (!stateOf(record).stored) throw new TypeError(`This ${mapping.name} is not stored yet. Use add, or persist.`);
  unwrapExact(mapping, record);
  const changed = changedFields(mapping, record);
  if (changed.length === 0) return;
  accessTo(mapping).require('edit');
  await guarded(mapping, record, async (written) => {
    const current = key && (await fetchByKey(mapping, key, true));
    if (!key || !current) throw goneError();
    const problems = unwritable(changed, 'update', trusted);
    let values = await toStoredValues(record, changed, problems);
    if (problems.length > 0) throw refuse(record, problems);
    settleWith(current, record, values);
    if (values.size === 0) return reload(mapping, record, key);
    const asked = columnsOf(values);
    const names = (): string[] => [...values.keys()].map((field) => field.name);
    if (manager.overrides('beforeUpdate')) {
      reveal(record);
      const hook = (): unknown => manager.beforeUpdate(record as AnyRecord, names());
      values = await withHook(mapping, record, values, hook, watchChanges(mapping, record));
    }
    for (const [field, stored] of values) written.set(field, stored);
    const after = await updateRow(mapping, key, toAssignments(values), asked);
    await reload(mapping, record, after);
    await checkReferences(mapping, record, values);
    if (manager.overrides('afterUpdate')) {
      await afterHook(mapping, record, after, () => manager.afterUpdate(record as AnyRecord, names()));
    }
  });
}
