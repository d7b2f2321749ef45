import { sql } from 'kysely';
import { groupBy } from '../../db/groupBy.js';
import type { RowKey } from '../keys.js';
import type { Mapping } from '../mapping/Mapping.js';
import { fetchByKey, fetchList } from '../read/fetchRecords.js';
import { matchKey } from '../read/keyLists.js';
import { aliasedTable, write } from '../read/run.js';
import { Scope } from '../read/Scope.js';
import { keyOfRow, readRow, readStoredRows, whereKeys } from '../read/storedRows.js';
import type { StoredRow } from '../WriteObserver.js';
import { setStored } from './changes.js';
import type { Effect } from './planDelete.js';
import { updateRecord } from './updateRecord.js';
import { ignoredError } from './writeRows.js';

const ROWS_PER_STATEMENT = 1000;

export function keysOf({ dependent, rows }: Effect): RowKey[] {
  return rows.flatMap((row) => keyOfRow(dependent.child, row) ?? []);
}

async function release(effect: Effect): Promise<void> {
  const { child, relation } = effect.dependent;
  if (!relation) return;
  for (const key of keysOf(effect)) {
    const record = await fetchByKey(child, key, true);
    if (!record) continue;
    for (const field of relation.foreign) setStored(record, field, null);
    await updateRecord(child, record, new Set(relation.foreign));
  }
}

/** Rows go together, and the latest first, because they may refer to each other. */
async function remove(effect: Effect): Promise<void> {
  const { child, relation } = effect.dependent;
  const { manager } = child;
  const hooked = relation && (manager.overrides('beforeDelete') || manager.overrides('afterDelete'));
  for (const keys = keysOf(effect); keys.length > 0; ) {
    const batch = keys.splice(-ROWS_PER_STATEMENT);
    const where = whereKeys(child, batch);
    const records = hooked ? await fetchList(child, { where }) : [];
    for (const record of records) await manager.beforeDelete(record);
    const { affected } = await write(child, sql`delete from ${aliasedTable(child)} where ${where}`);
    if (affected < batch.length && (await readStoredRows(child, batch, [])).length > 0) throw ignoredError();
    for (const record of records) await manager.afterDelete(record);
  }
}

/** Each table's effects before those of the tables that it refers to. In a cycle, they stay as they are. */
function referrersFirst(effects: readonly Effect[]): Effect[] {
  const left = groupBy(effects, ({ dependent }) => dependent.child.table);
  const ordered: Effect[][] = [];
  while (left.size > 0) {
    const tables = [...left.keys()];
    const free = tables.filter(
      (table) => !tables.some((other) => other !== table && other.foreignKeys.some((key) => key.table === table.id)),
    );
    for (const table of free.length > 0 ? free : tables) {
      ordered.push(left.get(table) ?? []);
      left.delete(table);
    }
  }
  return ordered.flat();
}

/** A row that points to one of its own children, as in a two-way oneToOne, would keep that child from going first. */
async function letGo(mapping: Mapping, key: RowKey, doomed: readonly Effect[]): Promise<void> {
  const valuesOf = (row: StoredRow, names: string[]): string => matchKey(names.map((name) => row.get(name) ?? null));
  for (const { table, columns, foreignColumns, onDelete } of mapping.table.foreignKeys) {
    const rows = doomed.flatMap((effect) => (effect.dependent.child.table.id === table ? effect.rows : []));
    const nullable = mapping.table.columns.filter((column) => column.nullable && columns.includes(column.name));
    const own =
      onDelete === 'restrict' && rows.length > 0 && nullable.length > 0 && (await readRow(mapping, key, columns));
    if (!own || !rows.some((row) => valuesOf(row, foreignColumns) === valuesOf(own, columns))) continue;
    const cleared = sql.join(nullable.map(({ name }) => sql`${sql.id(name)} = null`));
    const target = aliasedTable(mapping);
    await write(mapping, sql`update ${target} set ${cleared} where ${new Scope(mapping).hasKey(key)}`);
  }
}

/** Does what the declared `onDelete` options ask for, with the children's hooks. `effects` come deepest first. */
export async function carryOut(mapping: Mapping, key: RowKey, effects: readonly Effect[]): Promise<void> {
  for (const effect of effects) if (effect.dependent.action === 'setNull') await release(effect);
  const cascades = effects.filter(({ dependent }) => dependent.action === 'cascade');
  const ours = new Set(cascades.flatMap(({ dependent }) => (dependent.relation ? dependent.child.table.id : [])));
  // What the database would delete along with the parent has to go now if it holds on to something that we delete.
  const doomed = cascades.filter(
    ({ dependent: { relation, child } }) =>
      relation || child.table.foreignKeys.some(({ table, onDelete }) => onDelete === 'restrict' && ours.has(table)),
  );
  await letGo(mapping, key, doomed);
  for (const effect of referrersFirst(doomed)) await remove(effect);
}
