import { sql } from 'kysely';
import { isDamaged, type Stored } from '../../db/values.js';
import type { RowKey } from '../keys.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { StoredRow } from '../WriteObserver.js';
import { among, anyOf, type Condition } from './conditions.js';
import { tableOf, write } from './run.js';
import { keyValue, Scope } from './Scope.js';

/** What a row is found by: its key's columns, and the row number. */
export function keyColumns({ key, table }: Mapping): string[] {
  return [
    ...new Set([...key.map((field) => field.column?.name ?? ''), ...(table.rowId === null ? [] : [table.rowId])]),
  ];
}

function allColumns(mapping: Mapping): string[] {
  return [...new Set([...mapping.table.columns.map((column) => column.name), ...keyColumns(mapping)])];
}

export function toStoredRow(columns: readonly string[], values: readonly Stored[]): StoredRow {
  return new Map(columns.map((name, at) => [name, values[at] ?? null]));
}

export function keyOfRow(mapping: Mapping, row: StoredRow): RowKey | null {
  const values = mapping.key.map((field) => row.get(field.column?.name ?? '') ?? null);
  return mapping.keyFrom(values, mapping.table.rowId === null ? null : row.get(mapping.table.rowId));
}

/** A condition, also fit for `where`, that the rows with these keys meet. */
export function whereKeys(mapping: Mapping, keys: readonly RowKey[]): Condition {
  const scope = new Scope(mapping);
  const byValue = keys
    .filter((key) => !key.byRowId)
    .map((key) => mapping.key.map((field, at) => keyValue(field, key.values[at] ?? null)))
    .filter((values) => !values.includes(null));
  const byRowId = keys.filter((key) => key.byRowId).map((key) => key.values);
  const columns = mapping.key.map((field) => scope.value(field));
  return anyOf([
    ...(byValue.length > 0 ? [among(columns, byValue)] : []),
    ...(byRowId.length > 0 ? [among(scope.identity(), byRowId)] : []),
  ]);
}

/** Locking for an update still lets others add children, without which two that both update the parent would deadlock. */
type Lock = 'update' | 'delete';

/** Text that is not valid UTF-8 reaches us damaged, so a whole row has its bytes too, under a name that no column has. */
export function bytesName(column: string): string {
  return `\0${column}`;
}

async function withBytes(mapping: Mapping, row: StoredRow): Promise<StoredRow> {
  const names = [...row].flatMap(([name, value]) => (isDamaged(value) ? name : []));
  const key = keyOfRow(mapping, row);
  if (!key) return row;
  const scope = new Scope(mapping);
  const list = sql.join(names.map((name) => sql`cast(${scope.column(name)} as blob)`));
  const [values = []] = (await write(mapping, sql`select ${list} ${scope.from([scope.hasKey(key)])}`)).rows;
  // In a UTF-16 database the bytes spell something else, and the text was not damaged.
  const bytes = names.flatMap((name, at) =>
    String(values[at]) === row.get(name) ? [[bytesName(name), values[at] ?? null] as const] : [],
  );
  return new Map([...row, ...bytes]);
}

/** Reads rows as they are stored, whoever the user is, and locks them until the transaction ends. */
export async function readStoredRows(
  mapping: Mapping,
  keys: readonly RowKey[],
  only?: string[],
  lock: Lock = 'update',
): Promise<StoredRow[]> {
  const columns = only ?? allColumns(mapping);
  const needsBytes = !only && mapping.engine.holdsInvalidText;
  const found: StoredRow[] = [];
  for (let at = 0; at < keys.length; at += 1000) {
    const query = mapping.database.connection.builder
      .selectFrom(tableOf(mapping).as(mapping.alias))
      .select([...columns.map((name) => sql.id(mapping.alias, name).as(name)), sql.lit(1).as('_bread_found')])
      .where(whereKeys(mapping, keys.slice(at, at + 1000)))
      .$call((select) => (lock === 'delete' ? select.forUpdate() : select.forNoKeyUpdate()));
    for (const values of (await write(mapping, query)).rows) {
      const row = toStoredRow(columns, values);
      found.push(needsBytes && values.some(isDamaged) ? await withBytes(mapping, row) : row);
    }
  }
  return found;
}

export async function readRow(
  mapping: Mapping,
  key: RowKey,
  columns?: string[],
  lock?: Lock,
): Promise<StoredRow | null> {
  return (await readStoredRows(mapping, [key], columns, lock))[0] ?? null;
}
