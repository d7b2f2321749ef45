import { accessTo } from '../Access.js';
import type { BreadModel } from '../BreadModel.js';
import type { Problem } from '../errors.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isParent, nativeValues, type Relation, variantFor } from '../mapping/Relation.js';
import { fetchRelated } from '../read/fetchRelated.js';
import { noSuchRecord } from './explainConstraint.js';
import { type FieldValues, refuse } from './validate.js';

/** Whether the database itself keeps this key true for the current user. */
export function isEnforced(relation: Relation): boolean {
  const columns = relation.native.map((field) => field.column?.name);
  const constrained = relation.owner.table.foreignKeys.some((key) =>
    key.columns.every((name) => columns.includes(name)),
  );
  return constrained && !relation.where && !relation.variants && !accessTo(relation.target).rows;
}

/** Refuses a key that was written and names no record, where the database has not done so. */
export async function checkReferences(mapping: Mapping, record: BreadModel, values: FieldValues): Promise<void> {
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
