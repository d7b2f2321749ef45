import { type Expression, type RawBuilder, type SqlBool, sql } from 'kysely';
import { bindStored, type Stored } from '../../db/values.js';
import { accessTo } from '../Access.js';
import type { RowKey } from '../keys.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { Relation } from '../mapping/Relation.js';
import type { Criteria, Where } from '../queryOptions.js';
import { allOf, type Condition, conditionFor, NEVER } from './conditions.js';
import { tableOf } from './run.js';
import { searchFor } from './search.js';

let relationCount = 0;
const numbers = new WeakMap<Relation, number>();

/** The same in every query, so that a compiled column list can be kept. */
function aliasFor(path: readonly Relation[]): string {
  for (const relation of path) if (!numbers.has(relation)) numbers.set(relation, ++relationCount);
  return `_j${path.map((relation) => numbers.get(relation)).join('_')}`;
}

function joinedName(field: Field): string {
  return field.column?.name ?? `_computed${field.index}`;
}

/** One table in a query. It turns fields into SQL, and joins only the tables that the fields asked for need. */
export class Scope {
  readonly #joins = new Map<string, { path: readonly Relation[]; computed: Set<Field> }>();

  constructor(readonly mapping: Mapping) {}

  column(name: string): RawBuilder<unknown> {
    return sql.id(this.mapping.alias, name);
  }

  value(field: Field): Expression<unknown> {
    if (field.path.length === 0) return field.computed ?? this.column(joinedName(field));
    return sql.id(this.join(field), joinedName(field.origin));
  }

  /** Notes the joins that lead to a foreign field, and gives the last one's alias. */
  join({ path, origin }: Field): string {
    let alias = '';
    for (let length = 1; length <= path.length; length++) {
      const steps = path.slice(0, length);
      alias = aliasFor(steps);
      if (!this.#joins.has(alias)) this.#joins.set(alias, { path: steps, computed: new Set() });
    }
    if (origin.computed) this.#joins.get(alias)?.computed.add(origin);
    return alias;
  }

  /** The columns that tell rows apart most cheaply. None for a view with no key. */
  identity(): Expression<unknown>[] {
    const { table, key } = this.mapping;
    return table.rowId === null ? key.map((field) => this.value(field)) : [this.column(table.rowId)];
  }

  hasKey(key: RowKey): Condition {
    const { mapping } = this;
    if (key.byRowId) return sql<SqlBool>`${this.column(mapping.table.rowId ?? '')} = ${key.values[0]}`;
    return allOf(
      mapping.key.map((field, at) => {
        const value = keyValue(field, key.values[at] ?? null);
        return value === null ? NEVER : sql<SqlBool>`${this.value(field)} = ${bindStored(value)}`;
      }),
    );
  }

  /** A condition that a manager declared. It may name what the user cannot see. */
  declared(where: Where | null | undefined): Condition[] {
    return where ? [this.mapping.database.unrestricted(() => conditionFor(this, where))] : [];
  }

  /** What the user's rows meet, and then what they asked for. */
  conditions({ where, search }: Criteria = {}): Condition[] {
    const conditions = this.declared(accessTo(this.mapping).rows);
    if (where) conditions.push(conditionFor(this, where));
    if (search?.trim()) conditions.push(searchFor(this, search));
    return conditions;
  }

  /** A scope for a subquery. Conditions get theirs here, since they cannot import this class. */
  inner(mapping: Mapping): Scope {
    return new Scope(mapping);
  }

  /** `from ... where ...`. Call it last, when every join has been asked for. */
  from(conditions: readonly Condition[], join?: RawBuilder<unknown>): RawBuilder<unknown> {
    const parts = [sql`from ${tableOf(this.mapping)} as ${sql.id(this.mapping.alias)}`];
    if (join) parts.push(join);
    parts.push(...this.#leftJoins());
    if (conditions.length > 0) parts.push(sql`where ${allOf(conditions)}`);
    return sql.join(parts, sql.raw(' '));
  }

  /** The field's value through a subquery, which adds no join to the query that it stands in. */
  lookUp(field: Field): Expression<unknown> {
    if (field.path.length === 0) return this.value(field);
    const inner = new Scope(this.mapping);
    const value = inner.value(field);
    return sql`(select ${value} from (select 1) as "_one" ${sql.join(inner.#leftJoins(), sql.raw(' '))})`;
  }

  #leftJoins(): RawBuilder<unknown>[] {
    const parts: RawBuilder<unknown>[] = [];
    for (const [alias, { path, computed }] of this.#joins) {
      const relation = path.at(-1);
      if (!relation) continue;
      const near = path.length > 1 ? aliasFor(path.slice(0, -1)) : this.mapping.alias;
      const on = linked(
        relation,
        (field) => sql.id(near, joinedName(field.origin)),
        (field) => sql.id(alias, joinedName(field)),
      );
      parts.push(sql`left join ${foreignSide(relation, computed)} as ${sql.id(alias)} on ${on}`);
    }
    return parts;
  }
}

export function keyValue(field: Field, value: Stored): Stored {
  const { column, mapping } = field.origin;
  return column && value !== null ? mapping.engine.keyValue(value, column) : value;
}

/** The condition that joins a relationship's two sides. */
export function linked(
  relation: Relation,
  native: (field: Field) => Expression<unknown>,
  foreign: (field: Field) => Expression<unknown>,
): Condition {
  const { engine } = relation.owner;
  return allOf(
    relation.native.flatMap((near, at) => {
      const far = relation.foreign[at];
      if (!far) return [];
      return relation.ignoreCase && far.type.textual
        ? sql<SqlBool>`${engine.lower(foreign(far))} = ${engine.lower(native(near))}`
        : sql<SqlBool>`${foreign(far)} = ${native(near)}`;
    }),
  );
}

/** The target's table or, where conditions or computed fields need its own alias, a subquery that engines flatten. */
export function foreignSide(relation: Relation, computed: ReadonlySet<Field> = new Set()): RawBuilder<unknown> {
  const { target } = relation;
  const scope = new Scope(target);
  const conditions = [...scope.conditions(), ...scope.declared(relation.where)];
  if (conditions.length === 0 && computed.size === 0) return tableOf(target);
  const columns = [...computed].map((field) => sql`${scope.value(field)} as ${sql.id(joinedName(field))}`);
  const from = target.database.unrestricted(() => scope.from(conditions));
  return sql`(select ${sql.join([sql`${sql.id(target.alias)}.*`, ...columns])} ${from})`;
}
