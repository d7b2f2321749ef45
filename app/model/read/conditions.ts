import { type Expression, isExpression, type SqlBool, sql } from 'kysely';
import { bindStored, type Stored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { Exact, OPERATORS, type Operator } from '../../types/PropertyType.js';
import { accessTo } from '../Access.js';
import { BreadModel } from '../BreadModel.js';
import { hiddenError, QueryError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Relation } from '../mapping/Relation.js';
import type { Where } from '../queryOptions.js';
import { Deferred } from './run.js';
import type { Scope } from './Scope.js';
import { sampleOf } from './sampleOf.js';

export type Condition = Expression<SqlBool>;

const ALWAYS: Condition = sql<SqlBool>`1 = 1`;
export const NEVER: Condition = sql<SqlBool>`1 = 0`;

const SIGNS = { lt: sql`<`, lte: sql`<=`, gt: sql`>`, gte: sql`>=` };

/** As a balanced tree, because SQLite refuses an expression that is more than 1,000 deep. */
function combine(conditions: readonly Condition[], word: ' and ' | ' or '): Condition {
  if (conditions.length <= 50) return sql<SqlBool>`(${sql.join(conditions, sql.raw(word))})`;
  const half = conditions.length >> 1;
  return combine([combine(conditions.slice(0, half), word), combine(conditions.slice(half), word)], word);
}

export function allOf(conditions: readonly Condition[]): Condition {
  return conditions.length > 1 ? combine(conditions, ' and ') : (conditions[0] ?? ALWAYS);
}

export function anyOf(conditions: readonly Condition[]): Condition {
  return conditions.length > 1 ? combine(conditions, ' or ') : (conditions[0] ?? NEVER);
}

export function tuple(values: readonly unknown[]): Expression<unknown> {
  return sql`(${sql.join(values)})`;
}

/** Tests the expressions against rows of stored values, none of them NULL. */
export function among(expressions: readonly Expression<unknown>[], rows: readonly (readonly Stored[])[]): Condition {
  if (rows.length === 0) return NEVER;
  if (expressions.length === 1)
    return sql<SqlBool>`${expressions[0]} in ${tuple(rows.map((row) => bindStored(row[0] ?? null)))}`;
  return anyOf(
    rows.map((row) => allOf(expressions.map((one, at) => sql<SqlBool>`${one} = ${bindStored(row[at] ?? null)}`))),
  );
}

function incomparable(field: Field, value: unknown, cause?: unknown): QueryError {
  const words = { name: field.name, value: String(value instanceof Exact ? value.stored : value) };
  return new QueryError(msg('“{name}” cannot be compared with {value}.', words), { cause });
}

function undefinedError(name: string): QueryError {
  return new QueryError(`The condition on "${name}" is undefined. Give null for NULL.`);
}

/**
 * What to bind for a model's value: its stored form first, then any others that mean the same. Nothing for a value
 * that the column's type cannot read.
 */
function operands(field: Field, value: unknown): unknown[] {
  const { type, mapping } = field;
  const { column } = field.origin;
  // A bound may have more decimal places than the column keeps.
  const context =
    column?.rounding === 'scale' ? { ...field.context, column: { ...column, rounding: null } } : field.context;
  const store = (like: Stored): Stored | Promise<Stored> => {
    try {
      return value instanceof Exact ? value.stored : type.store(value, like === null ? context : { ...context, like });
    } catch (cause) {
      throw incomparable(field, value, cause);
    }
  };
  if (value === undefined) throw undefinedError(field.name);
  if (field.needsSample) return [new Deferred(async () => store(await sampleOf(field)))];
  const stored = store(field.origin.sample);
  if (stored instanceof Promise) return [new Deferred(() => stored)];
  if (column?.comparable && stored !== null && mapping.engine.keyValue(stored, column) === null) {
    // Written out, an integer has a type of its own, which is wide enough.
    return typeof stored === 'bigint' && column.kind === 'int' ? [sql.lit(stored)] : [];
  }
  return [stored, ...(type.equivalents?.(stored) ?? [])].map(bindStored);
}

function spanOf(field: Field, value: unknown): [unknown, unknown] | null {
  return value === null || value === undefined || value instanceof Exact ? null : (field.type.span?.(value) ?? null);
}

function isOneOf(field: Field, left: Expression<unknown>, values: readonly unknown[]): Condition {
  const conditions: Condition[] = values.includes(null) ? [sql<SqlBool>`${left} is null`] : [];
  const bound: unknown[] = [];
  for (const value of values) {
    const [start, end] = spanOf(field, value)?.map((one) => operands(field, one)[0]) ?? [];
    if (start !== undefined) conditions.push(sql<SqlBool>`(${left} >= ${start} and ${left} < ${end})`);
    else if (value !== null) bound.push(...operands(field, value));
  }
  if (bound.length === 1) conditions.push(sql<SqlBool>`${left} = ${bound[0]}`);
  if (bound.length > 1) conditions.push(sql<SqlBool>`${left} in ${tuple(bound)}`);
  return anyOf(conditions);
}

/** The field in a form that the engine can order and compare. */
export function comparable(scope: Scope, field: Field): Expression<unknown> {
  const { column } = field.origin;
  return column && !column.comparable
    ? scope.mapping.engine.comparable(scope.value(field), column)
    : scope.value(field);
}

function compare(scope: Scope, field: Field, operator: Operator, value: unknown): Condition {
  const left = comparable(scope, field);
  switch (operator) {
    case 'eq':
      return isOneOf(field, left, [value]);
    case 'in':
      if (!Array.isArray(value)) throw new QueryError(`"in" on "${field.name}" takes an array.`);
      return isOneOf(field, left, value);
    case 'ne':
      if (value === null) return sql<SqlBool>`${left} is not null`;
      return sql<SqlBool>`(${left} is null or not (${isOneOf(field, left, [value])}))`;
    case 'isnull':
      if (value === undefined) throw undefinedError(field.name);
      return value ? sql<SqlBool>`${left} is null` : sql<SqlBool>`${left} is not null`;
    case 'contains':
    case 'startswith':
      if (value === undefined || value === null) throw incomparable(field, value);
      return scope.mapping.engine.matchText(left, String(value), operator === 'contains' ? 'anywhere' : 'start');
    default: {
      // "Up to a day" includes all of it, and "after a day" none of it.
      const end = operator === 'lte' || operator === 'gt' ? spanOf(field, value)?.[1] : undefined;
      if (end !== undefined) return compare(scope, field, operator === 'lte' ? 'lt' : 'gte', end);
      const [bound] = value === null ? [null] : operands(field, value);
      if (bound === undefined) throw incomparable(field, value);
      return sql<SqlBool>`${left} ${SIGNS[operator]} ${bound}`;
    }
  }
}

function onField(scope: Scope, field: Field, given: unknown): Condition {
  if (field.type.secret) throw new QueryError(msg('“{name}” cannot be filtered.', { name: field.name }));
  if (Array.isArray(given)) return compare(scope, field, 'in', given);
  const isOperators = typeof given === 'object' && given !== null && Object.getPrototypeOf(given) === Object.prototype;
  if (!isOperators) return compare(scope, field, 'eq', given);
  return allOf(
    Object.entries(given).map(([name, value]) => {
      const operator = OPERATORS.find((one) => one === name);
      if (!operator) throw new QueryError(`No operator "${name}" on "${field.name}". Use ${OPERATORS.join(', ')}.`);
      return compare(scope, field, operator, value);
    }),
  );
}

/** The subquery is not correlated, so that a table related to itself needs no second alias. */
function isRelated(scope: Scope, relation: Relation, far: (inner: Scope) => Condition[]): Condition {
  const { through, variants } = relation;
  if (through) return isRelated(scope, through.link, (link) => [isRelated(link, through.far, far)]);
  if (variants) {
    const open = [...variants.byValue].filter(([, variant]) => accessTo(scope.mapping).canFollow(variant));
    return anyOf(
      open.map(([value, variant]) =>
        allOf([onField(scope, variants.type, variants.type.parse(value)), isRelated(scope, variant, far)]),
      ),
    );
  }
  const inner = scope.inner(relation.target);
  const side = (from: Scope, fields: Field[]): Expression<unknown>[] =>
    fields.map((field) =>
      relation.ignoreCase && field.type.textual ? scope.mapping.engine.lower(from.value(field)) : from.value(field),
    );
  const foreign = sql.join(side(inner, relation.foreign));
  const conditions = [...inner.conditions(), ...inner.declared(relation.where), ...far(inner)];
  return sql<SqlBool>`${tuple(side(scope, relation.native))} in (select ${foreign} ${inner.from(conditions)})`;
}

function onRelation(scope: Scope, relation: Relation, given: unknown): Condition {
  if (!accessTo(scope.mapping).canFollow(relation)) throw hiddenError(relation.name);
  if (given === undefined) throw undefinedError(relation.name);
  if (given === null) return sql<SqlBool>`(${isRelated(scope, relation, () => [])}) is not true`;
  return isRelated(scope, relation, (inner) => {
    if (!(given instanceof BreadModel)) return [conditionFor(inner, given as Where)];
    const key = given instanceof inner.mapping.manager.fetchClass ? inner.mapping.keyOf(given) : null;
    return [key ? inner.hasKey(key) : NEVER];
  });
}

export function conditionFor(scope: Scope, where: Where): Condition {
  if (Array.isArray(where)) return allOf(where.map((one: Where) => conditionFor(scope, one)));
  if (isExpression(where)) return sql<SqlBool>`(${where})`;
  const { mapping } = scope;
  return allOf(
    Object.entries(where).map(([name, given]) => {
      const relation = mapping.relations.get(name);
      return relation ? onRelation(scope, relation, given) : onField(scope, accessTo(mapping).field(name), given);
    }),
  );
}
