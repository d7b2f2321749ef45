import { sameStored } from '../../db/values.js';
import { accessTo } from '../../model/Access.js';
import { QueryError } from '../../model/errors.js';
import { type Relation, variantFor } from '../../model/mapping/Relation.js';
import { noSuchRecord } from '../../model/write/explainConstraint.js';
import type { Exact } from '../../types/PropertyType.js';
import { ifPermitted } from '../list/ifPermitted.js';
import { readExactKey } from '../list/keyText.js';
import type { Entry } from './Entry.js';

async function isHeld({ field, record }: Entry, declared: Relation, key: Exact): Promise<boolean> {
  const relation = variantFor(declared, record);
  const foreign = relation?.foreign[relation.native.indexOf(field)];
  if (!relation || !foreign || !accessTo(field.mapping).canFollow(relation)) return false;
  try {
    const options = { where: { [foreign.name]: key }, size: 1, preview: true };
    const page = await ifPermitted(relation.target.manager.getPage(options));
    return page?.records.some((parent) => sameStored(foreign.storedIn(parent), key.stored)) ?? false;
  } catch (error) {
    if (error instanceof QueryError) return false;
    throw error;
  }
}

/** A key in its exact spelling is not checked by its type, so it is taken only where a record holds that very value. */
export async function checkExactKeys(entries: readonly Entry[]): Promise<void> {
  for (const entry of entries) {
    const { relation } = entry.field;
    const key = entry.changed && readExactKey(entry.content.text);
    if (relation && key && !(await isHeld(entry, relation, key)))
      entry.error ??= noSuchRecord(entry.field, relation.target).message;
  }
}
