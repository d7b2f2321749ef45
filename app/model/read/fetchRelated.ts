import { type Expression, sql } from 'kysely';
import type { Stored } from '../../db/values.js';
import { accessTo } from '../Access.js';
import type { BreadModel } from '../BreadModel.js';
import { hiddenError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import { isParent, nativeValues, type Relation, variantFor } from '../mapping/Relation.js';
import type { AnyRecord } from '../queryOptions.js';
import { among } from './conditions.js';
import { chunks, matchKey } from './keyLists.js';
import { orderClause, termsFor } from './order.js';
import { readRows } from './run.js';
import { foreignSide, keyValue, linked, Scope } from './Scope.js';
import { type Detail, Selection } from './Selection.js';

async function fetchChunk(
  relation: Relation,
  keys: Stored[][],
  detail: Detail,
  limit?: number,
): Promise<[Stored[], AnyRecord][]> {
  const { target, through, foreign } = relation;
  const selection = Selection.of(target, detail);
  const scope = new Scope(target);
  const columns = selection.columns(scope);
  const inLink = (field: Field): Expression<unknown> => sql.id('_link', field.column?.name ?? '');
  const matched = foreign.map((field) => (through ? inLink(field) : scope.value(field)));
  const folds = (at: number): boolean => relation.ignoreCase === true && foreign[at]?.type.textual === true;
  const wanted = among(
    matched.map((value, at) => (folds(at) ? target.engine.lower(value) : value)),
    keys.map((key) => key.map((value, at) => (folds(at) && typeof value === 'string' ? value.toLowerCase() : value))),
  );
  const join =
    through &&
    sql`join ${foreignSide(through.link)} as "_link" on ${linked(through.far, inLink, (field) => scope.value(field))}`;
  const conditions = [wanted, ...scope.conditions(), ...scope.declared(through?.far.where ?? relation.where)];
  const terms = isParent(relation) ? [] : target.database.unrestricted(() => termsFor(target, relation.orderBy));
  const order = orderClause(scope, terms);
  const range = limit === undefined ? sql`` : sql`limit ${sql.lit(limit)}`;
  const rows = await readRows(
    target,
    sql`select ${columns}, ${sql.join(matched)} ${scope.from(conditions, join)} ${order} ${range}`,
  );
  const records = await selection.toRecords(rows);
  return records.map((record, at) => [rows[at]?.slice(-foreign.length) ?? [], record]);
}

/** A collation may have matched text in another case, or with other padding. */
function loosely(key: string): string {
  return key.toLowerCase().trimEnd();
}

function byLooseKey(groups: [string, AnyRecord[]][]): Map<string, AnyRecord[]> {
  const near = new Map<string, AnyRecord[]>();
  for (const [key, records] of groups) near.set(loosely(key), [...(near.get(loosely(key)) ?? []), ...records]);
  return near;
}

/** The related records for each list of native values, in one query. Not for a variant relationship. */
export async function fetchRelated(
  relation: Relation,
  keys: readonly (Stored[] | null)[],
  detail: Detail = 'whole',
  limit?: number,
): Promise<AnyRecord[][]> {
  const keyText = (values: Stored[]): string =>
    relation.ignoreCase ? matchKey(values).toLowerCase() : matchKey(values);
  const distinct = new Map<string, Stored[]>();
  for (const key of keys) {
    const values = key && relation.foreign.map((field, at) => keyValue(field, key[at] ?? null));
    if (values && !values.includes(null)) distinct.set(keyText(values), values);
  }
  const found = new Map<string, AnyRecord[]>();
  for (const chunk of chunks(relation.target, [...distinct.values()])) {
    for (const [values, record] of await fetchChunk(relation, chunk, detail, limit)) {
      const text = keyText(values);
      if (!found.get(text)?.push(record)) found.set(text, [record]);
    }
  }
  let near: Map<string, AnyRecord[]> | undefined;
  return keys.map((key) => {
    if (!key) return [];
    const text = keyText(key);
    const exact = found.get(text);
    if (exact && isParent(relation)) return exact;
    near ??= byLooseKey([...found].filter(([other]) => isParent(relation) || !distinct.has(other)));
    return [...(exact ?? []), ...(near.get(loosely(text)) ?? [])];
  });
}

/** What each record is related to, in one query of at most `limit` rows, or one per variant. It changes no record. */
export async function relatedTo(
  relation: Relation,
  records: readonly BreadModel[],
  detail: Detail = 'whole',
  limit?: number,
): Promise<AnyRecord[][]> {
  const access = accessTo(relation.owner);
  if (!access.canFollow(relation)) throw hiddenError(relation.name);
  const related: AnyRecord[][] = records.map(() => []);
  const variants = records.map((record) => variantFor(relation, record));
  for (const variant of new Set(variants)) {
    if (!variant || !access.canFollow(variant)) continue;
    const keys = records.map((record, at) => (variants[at] === variant ? nativeValues(variant, record) : null));
    const found = await fetchRelated(variant, keys, detail, limit);
    for (const [at, list] of found.entries()) if (keys[at]) related[at] = list;
  }
  return related;
}
