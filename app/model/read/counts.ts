import { type RawBuilder, sql } from 'kysely';
import { TimeLimitError } from '../../db/errors.js';
import { narrowInteger, type Stored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import { QueryError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { Criteria } from '../queryOptions.js';
import { comparable } from './conditions.js';
import { readRows, readSession } from './run.js';
import { Scope } from './Scope.js';

const COUNT_CAP = 10_000;
const CACHED_COUNTS = 200;
const RETRY_MILLISECONDS = 1000;
const UNSTEADY = /'now'|current_|\b(random|date|time|julianday|unixepoch)\(\)/i;

/** `atLeast` means more than `count`. */
export interface RoughCount {
  count: number;
  kind: 'exact' | 'atLeast' | 'estimate';
}

/** A count, or the time before which one that was too slow is not tried again. The machine may only have been busy. */
type Cached = RoughCount | number;

const cache = new WeakMap<Mapping, { version: string; counts: Map<string, Cached> }>();

function readable(mapping: Mapping, name: string): Field {
  const access = accessTo(mapping);
  access.require('read');
  const field = access.field(name);
  if (!field.sortable) throw new QueryError(msg('“{name}” cannot be counted.', { name }));
  return field;
}

/** The exact count. Inside `asHeavyReads` it leaves the event loop free and stops at the time limit. */
export async function countRows(mapping: Mapping, criteria: Criteria): Promise<number> {
  accessTo(mapping).require('read');
  const scope = new Scope(mapping);
  const [row] = await readRows(mapping, sql`select count(*) ${scope.from(scope.conditions(criteria))}`);
  return Number(row?.[0]);
}

async function countCapped(mapping: Mapping, query: RawBuilder<unknown>, whole: boolean): Promise<RoughCount | null> {
  try {
    const count = Number((await readRows(mapping, query, whole ? undefined : 'glance'))[0]?.[0]);
    if (count <= COUNT_CAP) return { count, kind: 'exact' };
    const estimate = whole ? await mapping.engine.estimateRows(readSession(mapping).ask, mapping.table) : null;
    return estimate && estimate > COUNT_CAP
      ? { count: estimate, kind: 'estimate' }
      : { count: COUNT_CAP, kind: 'atLeast' };
  } catch (error) {
    if (error instanceof TimeLimitError) return null;
    throw error;
  }
}

/** A count that a page need not wait for. Null where even a capped one would be slow. */
export async function countRoughly(mapping: Mapping, criteria: Criteria = {}): Promise<RoughCount | null> {
  accessTo(mapping).require('read');
  // A view can work for any length of time before it gives its first row.
  if (mapping.table.kind === 'view') return null;
  const scope = new Scope(mapping);
  const { where, search } = criteria;
  const given = Array.isArray(where) && where.length === 0 ? { search } : criteria;
  const conditions = scope.conditions(given);
  const whole = conditions.length === 0 && mapping.table.kind === 'table';
  if (!whole && mapping.engine.watch) conditions.unshift(mapping.engine.watch);
  const query = sql`select count(*) from (select 1 ${scope.from(conditions)} limit ${sql.lit(COUNT_CAP + 1)}) as capped`;

  const session = readSession(mapping);
  const version = session.dataVersion();
  if (version === null) return countCapped(mapping, query, whole);
  const { sql: text, parameters } = session.compile(query);
  // A condition that is SQL of the manager's own may depend on the clock.
  const plain = parameters.every((value) => typeof value !== 'object' && value !== 'now');
  if (!plain || UNSTEADY.test(text)) return countCapped(mapping, query, whole);
  let known = cache.get(mapping);
  if (known?.version !== version || known.counts.size > CACHED_COUNTS) known = { version, counts: new Map() };
  cache.set(mapping, known);
  const key = text + JSON.stringify(parameters.map((value) => [typeof value, String(value)]));
  const cached = known.counts.get(key);
  if (typeof cached === 'object') return cached;
  if (cached !== undefined && performance.now() < cached) return null;
  const count = await countCapped(mapping, query, whole);
  known.counts.set(key, count ?? performance.now() + RETRY_MILLISECONDS);
  return count;
}

/** The commonest stored values of a field among the matching rows, commonest first. It stops at the time limit. */
export async function countByValue(
  mapping: Mapping,
  name: string,
  criteria: Criteria,
  limit = 20,
): Promise<{ stored: Stored; count: number }[]> {
  const scope = new Scope(mapping);
  const value = comparable(scope, readable(mapping, name));
  const from = scope.from(scope.conditions(criteria));
  const query = sql`select ${value}, count(*) ${from} group by 1 order by 2 desc, 1 limit ${sql.lit(limit)}`;
  const rows = await readRows(mapping, query, 'heavy');
  return rows.map(([stored, count]) => ({ stored: stored ?? null, count: Number(count) }));
}

function tidy(result: NonNullable<Stored>, kind: string, { origin }: Field): Stored {
  // PostgreSQL sums 64-bit integers as a numeric, which arrives as text.
  if (origin.column?.kind === 'int' && /^-?\d+$/.test(String(result))) return BigInt(String(result));
  // SQLite adds decimals as floats, whose last digits are noise.
  const noisy = kind === 'sum' && typeof result === 'number' && origin.column?.kind === 'decimal';
  return noisy ? Number(result.toPrecision(15)) : result;
}

export async function aggregate(
  mapping: Mapping,
  kind: 'sum' | 'avg' | 'min' | 'max',
  name: string,
  criteria: Criteria,
): Promise<string | number | bigint | null> {
  if (!['sum', 'avg', 'min', 'max'].includes(kind))
    throw new QueryError(`No aggregate "${kind}". Use sum, avg, min or max.`);
  const field = readable(mapping, name);
  const scope = new Scope(mapping);
  const value = scope.value(field);
  const query = sql`select ${sql.raw(kind)}(${value}) ${scope.from(scope.conditions(criteria))}`;
  const stored = (await readRows(mapping, query))[0]?.[0] ?? null;
  if (stored === null) return null;
  if (kind === 'avg') return Number(stored);
  const loaded = field.load(tidy(stored, kind, field));
  if (typeof loaded === 'bigint') return narrowInteger(loaded);
  return typeof loaded === 'number' ? loaded : String(loaded);
}
