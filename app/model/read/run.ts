import { type Compilable, type RawBuilder, sql } from 'kysely';
import type { Effort, Result } from '../../db/Driver.js';
import { ConstraintError } from '../../db/errors.js';
import type { Compiled, Session } from '../../db/Session.js';
import { qualifiedName } from '../../db/schema.js';
import { bindStored, type Stored } from '../../db/values.js';
import { QueryError } from '../errors.js';
import type { Mapping } from '../mapping/Mapping.js';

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

/** The table as the target of an UPDATE or a DELETE, under the alias that conditions use. */
export function aliasedTable(mapping: Mapping): RawBuilder<unknown> {
  return sql`${tableOf(mapping)} as ${sql.id(mapping.alias)}`;
}

export function tableOf(mapping: Mapping): RawBuilder<unknown> {
  return sql.id(...qualifiedName(mapping.table));
}
