import { type Compilable, type CompiledQuery, type RawBuilder, sql } from 'kysely';
import type { Effort, Result } from '../../db/Driver.js';
import { ConstraintError } from '../../db/errors.js';
import type { Session } from '../../db/Session.js';
import { qualifiedName } from '../../db/schema.js';
import { bindStored, type Stored } from '../../db/values.js';
import { QueryError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';

type Compiled = Pick<CompiledQuery, 'sql' | 'parameters'>;

/** A bound value that is worked out when its query runs, because its stored spelling has to be looked up first. */
export class Deferred {
  constructor(readonly resolve: () => Promise<Stored>) {}
}

export async function resolveValues(query: Compiled): Promise<Compiled> {
  const parameters: unknown[] = [];
  for (const value of query.parameters) {
    parameters.push(value instanceof Deferred ? bindStored(await value.resolve()) : value);
  }
  return { sql: query.sql, parameters };
}

async function run(session: Session, query: RawBuilder<unknown> | Compilable, effort?: Effort): Promise<Result> {
  const compiled = session.compile(query);
  const waits = compiled.parameters.some((value) => value instanceof Deferred);
  return session.run(waits ? await resolveValues(compiled) : compiled, { exact: true, effort });
}

/** All that a read can violate is a column's type, with a value that only the database can judge. */
function asQueryError(error: unknown): unknown {
  return error instanceof ConstraintError ? new QueryError(error.reason, { cause: error }) : error;
}

export function readSession(mapping: Mapping): Session {
  return mapping.database.locator.getRead().session;
}

export async function readRows(mapping: Mapping, query: RawBuilder<unknown>, effort?: Effort): Promise<Stored[][]> {
  try {
    return (await run(readSession(mapping), query, effort)).rows as Stored[][];
  } catch (error) {
    throw asQueryError(error);
  }
}

export async function* streamRows(mapping: Mapping, query: RawBuilder<unknown>): AsyncGenerator<Stored[][]> {
  const session = readSession(mapping);
  const compiled = await resolveValues(session.compile(query));
  try {
    for await (const batch of session.stream(compiled, { exact: true })) yield batch.rows as Stored[][];
  } catch (error) {
    throw asQueryError(error);
  }
}

export async function write(
  mapping: Mapping,
  query: RawBuilder<unknown> | Compilable,
): Promise<{ rows: Stored[][]; affected: number }> {
  const { rows, affected } = await run(mapping.database.connection.session, query);
  return { rows: rows as Stored[][], affected };
}

export function tableOf(mapping: Mapping): RawBuilder<unknown> {
  return sql.id(...qualifiedName(mapping.table));
}

/** A value of the field's column that fits its type, or null while the column has none. */
export async function sampleOf(field: Field): Promise<Stored> {
  const { origin } = field;
  if (origin.sample !== null || !origin.column) return origin.sample;
  const { mapping } = origin;
  const column = sql.id(origin.column.name);
  const watch = mapping.engine.watch ?? sql`true`;
  const query = sql`select ${column} from ${tableOf(mapping)} where ${watch} and ${column} is not null limit 20`;
  const values = (await readRows(mapping, query, 'watched')).map((row) => row[0] ?? null);
  origin.sample = values.find((value) => origin.fit(value) !== undefined) ?? null;
  return origin.sample;
}
