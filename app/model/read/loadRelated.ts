import { type Expression, sql } from 'kysely';
import type { Stored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { ForbiddenError } from '../errors.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isMany, isParent, nativeValues, type Relation, variantFor } from '../mapping/Relation.js';
import type { AnyRecord, Where, With } from '../queryOptions.js';
import { RecordList } from '../RecordList.js';
import { among, NEVER } from './conditions.js';
import { orderClause, termsFor } from './order.js';
import { readRows } from './run.js';
import { foreignSide, keyValue, linked, Scope } from './Scope.js';
import { type Detail, Selection } from './Selection.js';

function matchText(value: Stored): string {
  return Buffer.isBuffer(value) ? `\0${value.toString('hex')}` : String(value);
}

/** Values that are equal in SQL give the same text, also when one side holds 7 and the other '7'. */
export function matchKey(values: readonly Stored[]): string {
  return values.length === 1 ? matchText(values[0] ?? null) : JSON.stringify(values.map(matchText));
}

/** Rows of values in as few lists as the engine's parameter limit allows. */
export function chunks<T extends readonly unknown[]>(mapping: Mapping, rows: readonly T[]): T[][] {
  const width = rows[0]?.length ?? 1;
  // Composite keys become a chain of ORs, which planners are slow on. Some parameters are left for other conditions.
  const size = width > 1 ? 1000 : mapping.engine.maxParameters - 2000;
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, at) => rows.slice(at * size, (at + 1) * size));
}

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
  const inLink = (field: { column: { name: string } | null }): Expression<unknown> =>
    sql.id('_link', field.column?.name ?? '');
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

/** What each record is related to, in one query, or one per variant. It leaves the records as they are. `limit` caps each query's rows. */
export async function relatedTo(
  relation: Relation,
  records: readonly BreadModel[],
  detail: Detail = 'whole',
  limit?: number,
): Promise<AnyRecord[][]> {
  const access = accessTo(relation.owner);
  if (!access.canFollow(relation)) {
    throw new ForbiddenError(msg('You are not allowed to see “{name}”.', { name: relation.name }));
  }
  const related: AnyRecord[][] = records.map(() => []);
  const variants = records.map((record) => variantFor(relation, record));
  for (const variant of new Set(variants)) {
    if (!variant || !access.canFollow(variant)) continue;
    const keys = records.map((record, at) => (variants[at] === variant ? nativeValues(variant, record) : null));
    for (const [at, found] of (await fetchRelated(variant, keys, detail, limit)).entries())
      if (keys[at]) related[at] = found;
  }
  return related;
}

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

function toTree(wanted: With): Map<string, With[]> {
  const tree = new Map<string, With[]>();
  const entries: [string, true | With][] = Array.isArray(wanted)
    ? wanted.map((path: string) => {
        const [name = '', ...rest] = path.split('.');
        return [name, rest.length > 0 ? [rest.join('.')] : true];
      })
    : Object.entries(wanted);
  for (const [name, nested] of entries)
    tree.set(name, [...(tree.get(name) ?? []), ...(nested === true ? [] : [nested])]);
  return tree;
}

export async function loadRelated(mapping: Mapping, records: readonly BreadModel[], ...wanted: With[]): Promise<void> {
  const tree = new Map<string, With[]>();
  for (const [name, nested] of wanted.flatMap((one) => [...toTree(one)])) {
    tree.set(name, [...(tree.get(name) ?? []), ...nested]);
  }
  for (const [name, nested] of tree) {
    const relation = mapping.relation(name);
    const related = await relatedTo(relation, records);
    const { manager } = relation.target;
    for (const [at, record] of records.entries()) {
      const found = isMany(relation) ? (related[at] ?? []) : (related[at] ?? []).slice(0, 1);
      const state = stateOf(record);
      state.related = new Map(state.related ?? []).set(name, found);
      const held = isMany(relation) ? RecordList.holding(found, (values) => manager.newRecord(values)) : found[0];
      Reflect.set(record, name, held ?? null);
    }
    if (nested.length === 0) continue;
    const loaded = [...new Set(related.flat())];
    const targets = new Set([...(relation.variants?.byValue.values() ?? [relation])].map((one) => one.target));
    for (const target of targets) {
      await loadRelated(
        target,
        loaded.filter((record) => stateOf(record).mapping === target),
        ...nested,
      );
    }
  }
}
