import { msg } from '../../messages/Message.js';
import { Exact } from '../../types/PropertyType.js';
import { accessTo } from '../Access.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { goneError, QueryError, ValidationError } from '../errors.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isParent, type Relation } from '../mapping/Relation.js';
import type { AnyRecord, Key } from '../queryOptions.js';
import { fetchByKey, fetchList } from '../read/fetchRecords.js';
import { whereRelated } from '../read/whereRelated.js';
import { addRecord } from './addRecord.js';
import { insertRecord } from './insertRecord.js';
import { passKey } from './links.js';
import { newRecord } from './newRecord.js';

const MAX_COPIED_CHILDREN = 10_000;

/** A new record with the source's stored values, but for passwords, a key that the database gives, and `changes`. */
export function newCopy(mapping: Mapping, source: BreadModel, changes: object = {}): AnyRecord {
  const access = accessTo(mapping);
  const carried = mapping.fields.filter(
    (field) =>
      access.canWrite(field, 'insert') &&
      !field.type.secret &&
      !(field.primary && field.hasDefault && mapping.key.length === 1),
  );
  const { inheritance } = mapping.manager;
  if (inheritance) carried.push(mapping.field(inheritance.property));
  const kept = carried.map((field) => [field.name, new Exact(field.storedIn(source))]);
  const changed = Object.entries(changes).filter(([, value]) => value !== undefined);
  const record = newRecord(mapping, Object.fromEntries([...kept, ...changed]));
  stateOf(record).copyOf = mapping.keyOf(source);
  return record;
}

/** Gives `copy` copies of the source's children or links. The source keeps its own. */
export async function copyRelated(declared: Relation, source: BreadModel, copy: BreadModel): Promise<void> {
  if (isParent(declared)) throw new QueryError(`"${declared.name}" is a parent, which the copy shares already.`);
  const relation = declared.through?.link ?? declared;
  const { target, native, foreign } = relation;
  const onward = declared.through?.far;
  // A link to a record that the user may not see is not theirs to copy.
  const visible = onward && accessTo(onward.target).rows ? [{ [onward.name]: {} }] : [];
  const where = [whereRelated(relation, source), ...visible];
  const children = await fetchList(target, { where, limit: MAX_COPIED_CHILDREN + 1 });
  if (children.length > MAX_COPIED_CHILDREN) {
    const words = { label: declared.label, count: MAX_COPIED_CHILDREN };
    throw new ValidationError(msg('{label}: at most {count} records can be copied along.', words));
  }
  for (const child of children) {
    const record = newCopy(target, child);
    const far = declared.through?.far.native ?? [];
    const trusted = [...passKey(copy, native, record, foreign), ...passKey(child, far, record, far)];
    await insertRecord(target, record, new Set(trusted)).catch((error: unknown) => {
      if (!(error instanceof ValidationError)) throw error;
      const words = { label: declared.label, title: target.titleOf(child), reason: error.reason };
      throw new ValidationError(msg('{label}: “{title}” cannot be copied. {reason}', words), { cause: error });
    });
  }
}

export function copyRecord(mapping: Mapping, key: Key, changes: object, along: readonly string[]): Promise<BreadModel> {
  accessTo(mapping).require('add');
  return mapping.database.transaction(async () => {
    const source = await fetchByKey(mapping, key);
    if (!source) throw goneError();
    const copy = newCopy(mapping, source, changes);
    await addRecord(mapping, copy);
    for (const name of along) await copyRelated(mapping.relation(name), source, copy);
    return copy;
  });
}
