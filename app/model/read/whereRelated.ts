import { sql } from 'kysely';
import type { BreadModel } from '../BreadModel.js';
import { nativeValues, type Relation } from '../mapping/Relation.js';
import type { Where } from '../queryOptions.js';
import { among, NEVER } from './conditions.js';
import { keyValue, Scope } from './Scope.js';

/** A `where` on the target for the records that `record` is related to. Not for a variant relationship. */
export function whereRelated(relation: Relation, record: BreadModel): Where {
  const { target, through } = relation;
  const values = nativeValues(relation, record);
  if (!values) return NEVER;
  const scope = new Scope(target);
  const declared = scope.declared(through?.far.where ?? relation.where);
  if (through) {
    const link = new Scope(through.link.target);
    const conditions = link.conditions({ where: whereRelated(through.link, record) });
    const far = sql.join(through.far.native.map((field) => link.value(field)));
    const near = sql.join(through.far.foreign.map((field) => scope.value(field)));
    return [sql`(${near}) in (select ${far} ${link.from(conditions)})`, ...declared];
  }
  const own = relation.foreign.map((field, at) => {
    const value = keyValue(field, values[at] ?? null);
    if (value === null) return NEVER;
    if (relation.ignoreCase && typeof value === 'string') {
      return sql<boolean>`${target.engine.lower(scope.value(field))} = ${value.toLowerCase()}`;
    }
    return among([scope.value(field)], [[value]]);
  });
  return [...own, ...declared];
}
