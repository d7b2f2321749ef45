import {
  type Expression,
  type KyselyPlugin,
  type RawBuilder,
  type SelectQueryBuilder,
  type SqlBool,
  sql,
} from 'kysely';
import { createQueryBuilder, type Row } from '../../db/queryBuilder.js';
import { type Stored, toPlain } from '../../db/values.js';
import { accessTo } from '../Access.js';
import type { BreadModel } from '../BreadModel.js';
import { QueryError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { Relation } from '../mapping/Relation.js';
import type { PropertyName, RelationshipName, Where } from '../queryOptions.js';
import { conditionFor } from './conditions.js';
import { readSession, resolveValues } from './run.js';
import { linked, Scope } from './Scope.js';
import { toRecords } from './Selection.js';

type Columns<M> = { [K in PropertyName<M> & keyof M]: M[K] };
type RelatedColumns<V> = Columns<V extends readonly (infer R)[] ? R : Extract<V, BreadModel>>;
type Joined<M> = string extends keyof M
  ? unknown
  : { [K in RelationshipName<M> & keyof M]: RelatedColumns<NonNullable<M[K]>> };
type AllTables<M, Tables> = { self: Columns<M> } & Joined<M> & Tables;

/** A Kysely query whose rows are records. `Tables` describes any further tables that it joins. */
export type Select<M, Tables = object> = SelectQueryBuilder<
  AllTables<M, Tables>,
  ('self' | (string extends keyof M ? never : RelationshipName<M>)) & keyof AllTables<M, Tables>,
  M
>;

const ROW_ID = '_bread_rowid';

/** The user's rows of a model, as a table whose columns are its properties. */
function asTable(mapping: Mapping, where?: Where, joins = true): RawBuilder<Row> {
  const access = accessTo(mapping);
  access.require('read');
  const scope = new Scope(mapping);
  const columns = access.visible.map(
    (field) => sql`${joins ? scope.value(field) : scope.lookUp(field)} as ${sql.id(field.name)}`,
  );
  if (mapping.table.rowId !== null) columns.push(sql`${scope.column(mapping.table.rowId)} as ${sql.id(ROW_ID)}`);
  return sql<Row>`(select ${sql.join(columns)} ${scope.from([...scope.conditions(), ...scope.declared(where)])})`;
}

function stepsOf(relation: Relation): [near: string, far: string, step: Relation][] {
  const { name, through, variants } = relation;
  if (variants) throw new QueryError(`Cannot join "${name}": its variants are in different tables.`);
  if (!through) return [['self', name, relation]];
  return [
    ['self', `${name}_link`, through.link],
    [`${name}_link`, name, through.far],
  ];
}

/** Columns that are not properties, such as a count, are set on the record as they are. */
function makesRecords(mapping: Mapping): KyselyPlugin {
  return {
    transformQuery({ node }) {
      const locks =
        node.kind === 'SelectQueryNode' && node.endModifiers?.some(({ modifier }) => modifier?.startsWith('For'));
      if (!locks || !node.from) return node;
      // A lock would reach the tables that foreign fields are joined from, which PostgreSQL refuses.
      const self = asTable(mapping, undefined, false).as('self').toOperationNode();
      return { ...node, from: { ...node.from, froms: [self, ...node.from.froms.slice(1)] } };
    },
    async transformResult({ result }) {
      const rows = result.rows as Record<string, Stored>[];
      const names = [...mapping.fields.map((field) => field.name), ROW_ID];
      const records = await toRecords(
        mapping,
        rows.map((row) => names.map((name) => (Object.hasOwn(row, name) ? row[name] : undefined))),
      );
      for (const name of Object.keys(rows[0] ?? {}).filter((one) => !names.includes(one))) {
        for (const [at, record] of records.entries()) record[name] = toPlain(rows[at]?.[name] ?? null);
      }
      return { ...result, rows: records };
    },
  };
}

export function select(mapping: Mapping, join: readonly string[]): unknown {
  const builder = createQueryBuilder<Record<string, Row>>(mapping.engine, {
    run: async (query) => readSession(mapping).run(await resolveValues(query), { exact: true }),
    async *stream(query) {
      yield* readSession(mapping).stream(await resolveValues(query), { exact: true });
    },
  });
  let query = builder.selectFrom(asTable(mapping).as<string>('self')).selectAll('self');
  for (const [near, far, step] of join.flatMap((name) => stepsOf(mapping.relation(name)))) {
    const on = linked(
      step,
      (field) => sql.id(near, field.name),
      (field) => sql.id(far, field.name),
    );
    query = query.leftJoin(asTable(step.target, step.where).as(far), (joining) => joining.on(on));
  }
  return query.withPlugin(makesRecords(mapping));
}

class SelfScope extends Scope {
  override value(field: Field): Expression<unknown> {
    return sql.id('self', field.name);
  }
}

export function matches(mapping: Mapping, where: Where): Expression<SqlBool> {
  return conditionFor(new SelfScope(mapping), where);
}
