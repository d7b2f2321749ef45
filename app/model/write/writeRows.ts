import { isExpression, type RawBuilder, sql } from 'kysely';
import { bindStored, type Stored, typed } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { goneError, ValidationError } from '../errors.js';
import type { RowKey } from '../keys.js';
import type { Mapping } from '../mapping/Mapping.js';
import { tuple } from '../read/conditions.js';
import { aliasedTable, tableOf, write } from '../read/run.js';
import { Scope } from '../read/Scope.js';
import { keyColumns, keyOfRow, readRow, readStoredRows, toStoredRow } from '../read/storedRows.js';
import type { StoredRow, Write } from '../WriteObserver.js';

// The three statements that change a table. They check no rule and run no hook, but do tell the observer.

/** Values by column name. */
export type Assignments = ReadonlyMap<string, Stored | RawBuilder<unknown>>;

function binder(mapping: Mapping, column: string): (value: Stored | RawBuilder<unknown> | undefined) => unknown {
  const secret = mapping.fieldForColumn(column)?.type.secret === true;
  return (value = null) => {
    if (secret && typeof value === 'string') return typed(value, 'text', { secret });
    return isExpression(value) ? value : bindStored(value);
  };
}

export async function observe(mapping: Mapping, writes: Write[]): Promise<void> {
  const { observer, user } = mapping.database;
  if (observer && writes.length > 0) await observer.written(writes, user);
}

export function toWrites(
  mapping: Mapping,
  before: StoredRow | null,
  after: StoredRow | null,
  asked?: ReadonlySet<string>,
): Write[] {
  const row = after ?? before;
  const key = row && keyOfRow(mapping, row);
  return key ? [{ mapping, key, before, after, asked }] : [];
}

function returnedKeys(mapping: Mapping, rows: Stored[][]): RowKey[] {
  const columns = keyColumns(mapping);
  return rows.flatMap((row) => keyOfRow(mapping, toStoredRow(columns, row)) ?? []);
}

function returning(mapping: Mapping): RawBuilder<unknown> {
  return sql`returning ${sql.join(keyColumns(mapping).map((name) => sql.id(name)))}`;
}

function expectOne(count: number): void {
  if (count === 0) throw goneError();
  if (count > 1) throw new ValidationError(msg('Several rows have this key, so none was changed.'));
}

/** With no RETURNING, a key is what was given, or else what the database numbered last: one row at a time. */
async function insertRedirected(
  mapping: Mapping,
  insert: RawBuilder<unknown>,
  [row]: readonly Assignments[],
): Promise<RowKey[]> {
  await write(mapping, insert);
  const scope = new Scope(mapping);
  const conditions = mapping.key.map((field) => {
    const { column } = field;
    const given = row?.get(column?.name ?? '') ?? null;
    if (given !== null || !column?.autoKey) return sql<boolean>`${scope.value(field)} = ${given}`;
    return sql<boolean>`${scope.value(field)} = (select ${mapping.engine.lastAutoKey(mapping.table, column)})`;
  });
  const list = sql.join(keyColumns(mapping).map((name) => scope.column(name)));
  return returnedKeys(mapping, (await write(mapping, sql`select ${list} ${scope.from(conditions)}`)).rows);
}

/** Inserts rows that all give the same columns, in one statement. Gives their keys, in no set order. */
export async function insertRows(mapping: Mapping, rows: readonly Assignments[]): Promise<RowKey[]> {
  const columns = [...(rows[0]?.keys() ?? [])].map((name) => ({ name, bind: binder(mapping, name) }));
  const names = tuple(columns.map(({ name }) => sql.id(name)));
  const values = rows.map((row) => tuple(columns.map(({ name, bind }) => bind(row.get(name)))));
  const { table, engine, database } = mapping;
  const numbered = table.columns.filter((column) => column.autoKey && rows[0]?.has(column.name));
  const override = sql.raw(numbered.length > 0 ? engine.overrideKey : '');
  const body = columns.length > 0 ? sql`${names} ${override} values ${sql.join(values)}` : sql`default values`;
  const insert = sql`insert into ${tableOf(mapping)} ${body}`;
  const keys = table.redirectsInserts
    ? await insertRedirected(mapping, insert, rows)
    : returnedKeys(mapping, (await write(mapping, sql`${insert} ${returning(mapping)}`)).rows);
  const { transaction, ask } = database.connection.session;
  for (const column of numbered) transaction?.afterCommit(column, () => engine.advanceAutoKey(ask, table, column));
  if (mapping.database.observer) {
    // Read again, because RETURNING does not show what triggers did afterwards.
    const inserted = await readStoredRows(mapping, keys);
    await observe(
      mapping,
      inserted.flatMap((row) => toWrites(mapping, null, row)),
    );
  }
  return keys;
}

/** Gives the row's key afterwards. */
export async function updateRow(
  mapping: Mapping,
  key: RowKey,
  assignments: Assignments,
  asked: ReadonlySet<string> = new Set(assignments.keys()),
): Promise<RowKey> {
  const before = mapping.database.observer && (await readRow(mapping, key));
  const changes = [...assignments].map(([name, value]) => sql`${sql.id(name)} = ${binder(mapping, name)(value)}`);
  const target = aliasedTable(mapping);
  const where = new Scope(mapping).hasKey(key);
  const { rows } = await write(
    mapping,
    sql`update ${target} set ${sql.join(changes)} where ${where} ${returning(mapping)}`,
  );
  if (rows.length === 0 && (await readRow(mapping, key, []))) throw ignoredError();
  expectOne(rows.length);
  const after = returnedKeys(mapping, rows)[0] ?? key;
  if (before) await observe(mapping, toWrites(mapping, before, await readRow(mapping, after), asked));
  return after;
}

/** Leaves the observer to the caller, who knows what goes with the row. False if the row had gone. */
export async function deleteRow(mapping: Mapping, key: RowKey): Promise<boolean> {
  const target = aliasedTable(mapping);
  const { affected } = await write(mapping, sql`delete from ${target} where ${new Scope(mapping).hasKey(key)}`);
  if (affected > 1) expectOne(affected);
  if (affected === 0 && (await readRow(mapping, key, []))) throw ignoredError();
  return affected === 1;
}

export function ignoredError(): ValidationError {
  return new ValidationError(msg('The database left this write out, by a trigger or a rule of its own.'));
}
