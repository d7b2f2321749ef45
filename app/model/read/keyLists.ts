import type { Stored } from '../../db/values.js';
import type { Mapping } from '../mapping/Mapping.js';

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
