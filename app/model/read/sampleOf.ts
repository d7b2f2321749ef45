import { sql } from 'kysely';
import type { Stored } from '../../db/values.js';
import type { Field } from '../mapping/Field.js';
import { readRows, tableOf } from './run.js';

/** Whether a stored value shows how its column is spelt. A time of 0 is the same in seconds and in milliseconds. */
export function showsSpelling(field: Field, stored: Stored): boolean {
  if (stored === null || field.fit(stored) === undefined) return false;
  return field.type.kind === 'bool' || (stored !== 0n && stored !== 0);
}

/** A value of the field's column, whose spelling new values follow. Null while there is none. */
export async function sampleOf({ origin }: Field): Promise<Stored> {
  const { mapping, column, type } = origin;
  if (!origin.needsSample || !column) return origin.sample;
  const holdsUnixTime = type.kind !== 'bool' && (column.kind === 'int' || column.kind === 'float');
  const value = sql.id(column.name);
  const filled = holdsUnixTime ? sql`${value} <> 0` : sql`${value} is not null`;
  const watch = mapping.engine.watch ?? sql`true`;
  const query = sql`select ${value} from ${tableOf(mapping)} where ${watch} and ${filled} limit 20`;
  const values = (await readRows(mapping, query, 'watched')).flat();
  origin.sample = values.find((stored) => showsSpelling(origin, stored)) ?? null;
  // With nothing else to go by, a column of numbers gets Unix seconds.
  return origin.sample ?? (holdsUnixTime || values.includes(0n) ? 0n : null);
}
