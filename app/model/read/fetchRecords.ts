import { type RawBuilder, sql } from 'kysely';
import { ConstraintError } from '../../db/errors.js';
import { type Stored, toStored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import { adopt } from '../adopt.js';
import { BreadModel, stateOf } from '../BreadModel.js';
import { QueryError } from '../errors.js';
import { RowKey } from '../keys.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { AnyRecord, Key, ListOptions } from '../queryOptions.js';
import { loadRelated } from './loadRelated.js';
import { orderClause, termsFor } from './order.js';
import { readRows, streamRows } from './run.js';
import { Scope } from './Scope.js';
import { Selection } from './Selection.js';
import { readRow } from './storedRows.js';

const MOST = 1e12;

export function wholeNumber(name: string, value: number, least: number): number {
  if (Number.isInteger(value) && value >= least && value <= MOST) return value;
  throw new QueryError(msg('The parameter “{name}” must be a whole number from {least}.', { name, least }));
}

function rangeOf({ page, perPage, limit, offset }: ListOptions): [limit: number, offset: number] {
  if (page === undefined && perPage === undefined) {
    return [wholeNumber('limit', limit ?? MOST, 0), wholeNumber('offset', offset ?? 0, 0)];
  }
  const size = wholeNumber('perPage', perPage ?? 50, 1);
  return [size, (wholeNumber('page', page ?? 1, 1) - 1) * size];
}

function listQuery(selection: Selection, options: ListOptions): RawBuilder<unknown> {
  const { mapping } = selection;
  accessTo(mapping).require('read');
  const [limit, offset] = rangeOf(options);
  const scope = new Scope(mapping);
  const columns = selection.columns(scope);
  const order = orderClause(scope, termsFor(mapping, options.orderBy));
  const range = limit === MOST && offset === 0 ? sql`` : sql`limit ${sql.lit(limit)} offset ${offset}`;
  return sql`select ${columns} ${scope.from(scope.conditions(options))} ${order} ${range}`;
}

export async function fetchList(mapping: Mapping, options: ListOptions): Promise<AnyRecord[]> {
  const selection = Selection.of(mapping, 'whole');
  const records = await selection.toRecords(await readRows(mapping, listQuery(selection, options)));
  if (options.with) await loadRelated(mapping, records, options.with);
  return records;
}

/** Streams the records in batches. */
export async function* yieldList(mapping: Mapping, options: ListOptions): AsyncGenerator<AnyRecord[]> {
  const selection = Selection.of(mapping, 'whole');
  for await (const rows of streamRows(mapping, listQuery(selection, options))) yield await selection.toRecords(rows);
}

/** Null where `key` can name no row. */
function toRowKey(mapping: Mapping, key: Key): RowKey | null {
  if (key instanceof RowKey) return key;
  // The key of a deleted record may have gone to another row since.
  if (key instanceof BreadModel) return stateOf(key).deleted ? null : mapping.keyOf(adopt(mapping, key));
  const names = mapping.key.map((field) => field.name);
  const byName = typeof key === 'object' && key !== null && !Array.isArray(key) && !(key instanceof Uint8Array);
  const parts: unknown[] = byName ? names.map((name) => Reflect.get(key, name)) : [key].flat();
  if (!mapping.addressable) throw new QueryError(`${mapping.name} has no key. Use getBy or getList.`);
  if (parts.length !== (names.length || 1) || parts.includes(undefined)) {
    throw new QueryError(
      `The key of ${mapping.name} is ${names.join(', ') || 'its row number'}. Give a value for each.`,
    );
  }
  return parts.includes(null) ? null : new RowKey(parts.map(toStored), names.length === 0);
}

export async function fetchByKey(mapping: Mapping, given: Key, forUpdate = false): Promise<AnyRecord | null> {
  accessTo(mapping).require('read');
  const key = toRowKey(mapping, given);
  if (!key) return null;
  const selection = Selection.of(mapping, 'whole');
  const scope = new Scope(mapping);
  const columns = selection.columns(scope);
  const query = sql`select ${columns} ${scope.from([scope.hasKey(key), ...scope.conditions()])} limit 1`;
  let rows: Stored[][] = [];
  try {
    if (forUpdate && !mapping.readOnlyReason) await readRow(mapping, key, []);
    rows = await readRows(mapping, query, mapping.table.kind === 'view' ? 'heavy' : undefined);
  } catch (error) {
    // Only the database can tell that a key of a type of its own is malformed.
    const refused = error instanceof ConstraintError || error instanceof QueryError;
    if (!refused || !mapping.key.some(({ column }) => column?.kind === 'other')) throw error;
  }
  return (await selection.toRecords(rows))[0] ?? null;
}
