import { type Expression, type RawBuilder, type SqlBool, sql } from 'kysely';
import { bindStored, type Stored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import { QueryError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { Direction, OrderBy } from '../queryOptions.js';
import { allOf, type Condition, comparable } from './conditions.js';
import type { Scope } from './Scope.js';

/** One term of an order. With no field, it is the engine's row number. */
export interface Term {
  field: Field | null;
  descending: boolean;
}

export function orderEntries(orderBy: OrderBy | undefined): (readonly [string, Direction])[] {
  if (Array.isArray(orderBy)) return [...orderBy];
  return Object.entries(orderBy ?? {}).filter((entry): entry is [string, Direction] => entry[1] !== undefined);
}

/** The order that was asked for, or else the manager's, made total by what tells rows apart. */
export function termsFor(mapping: Mapping, orderBy: OrderBy | undefined): Term[] {
  const access = accessTo(mapping);
  const asked = orderEntries(orderBy);
  const standing = (): typeof asked =>
    orderEntries(mapping.manager.defaultOrderBy).filter(([name]) => !access.hidden.has(mapping.field(name)));
  const terms: Term[] = [];
  for (const [name, direction] of asked.length > 0 ? asked : standing()) {
    const field = access.field(name);
    if (!field.sortable) throw new QueryError(msg('“{name}” cannot be sorted.', { name }));
    if (direction !== 'asc' && direction !== 'desc') throw new QueryError(`Order "${name}" by 'asc' or 'desc'.`);
    if (!terms.some((term) => term.field === field)) terms.push({ field, descending: direction === 'desc' });
  }
  const { rowId } = mapping.table;
  // An index ends with the row number, so it serves both directions if that term follows the one before it.
  const descending = terms.at(-1)?.descending ?? false;
  const byKey = (): Term[] =>
    mapping.key.filter((field) => !terms.some((term) => term.field === field)).map((field) => ({ field, descending }));
  if (rowId === null || terms.length === 0) terms.push(...byKey());
  if (rowId !== null && !terms.some(({ field }) => field?.column?.name === rowId)) {
    terms.push({ field: null, descending });
  }
  // With no key, rows that tie could change places between one page's query and the next.
  if (!mapping.addressable && terms.length > 0) {
    const rest = access.visible.filter((field) => field.sortable && !terms.some((term) => term.field === field));
    terms.push(...rest.map((field) => ({ field, descending })));
  }
  return terms;
}

export function reversed(terms: readonly Term[]): Term[] {
  return terms.map(({ field, descending }) => ({ field, descending: !descending }));
}

function termValue(scope: Scope, { field }: Term): Expression<unknown> {
  return field ? comparable(scope, field) : scope.column(scope.mapping.table.rowId ?? '');
}

export function orderClause(scope: Scope, terms: readonly Term[]): RawBuilder<unknown> {
  if (terms.length === 0) return sql``;
  const parts = terms.map((term) => (term.descending ? sql`${termValue(scope, term)} desc` : termValue(scope, term)));
  return sql`order by ${sql.join(parts)}`;
}

export function isIndexed(mapping: Mapping, { field }: Term): boolean {
  const { table } = mapping;
  return !field || table.indexes.some(({ columns }) => field.column !== null && columns[0] === field.column.name);
}

/**
 * The rows that follow `values` in this order, as conditions whose rows follow one another. Each is a run of
 * equalities and one range, which an index can seek; a single condition with OR in it would be scanned.
 */
export function segmentsAfter(
  scope: Scope,
  terms: readonly Term[],
  values: readonly Stored[],
  inclusive: boolean,
): Condition[] {
  const equal: Condition[] = [];
  const segments: Condition[] = [];
  for (const [at, term] of terms.entries()) {
    const left = termValue(scope, term);
    const value = values[at] ?? null;
    const nullsLast = scope.mapping.engine.nullsFirst === term.descending;
    const beyond: Condition[] = [];
    if (value !== null) beyond.push(sql<SqlBool>`${left} ${sql.raw(term.descending ? '<' : '>')} ${bindStored(value)}`);
    if (value === null && !nullsLast) beyond.push(sql<SqlBool>`${left} is not null`);
    const nullable = term.field !== null && (term.field.column?.nullable ?? true);
    if (value !== null && nullsLast && nullable) beyond.push(sql<SqlBool>`${left} is null`);
    segments.unshift(...beyond.map((range) => allOf([...equal, range])));
    equal.push(value === null ? sql<SqlBool>`${left} is null` : sql<SqlBool>`${left} = ${bindStored(value)}`);
  }
  return inclusive ? [allOf(equal), ...segments] : segments;
}
