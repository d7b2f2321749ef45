import type { SelectQueryBuilder } from 'kysely';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import type { StoredRow } from '../model/WriteObserver.js';
import { Store } from '../store/Store.js';
import type { StoreTables, WriteAction } from '../store/tables.js';
import { textToRow } from './rowText.js';

/** One recorded write. An add has an empty `before`, a delete an empty `after`, and an edit the changed columns. */
export interface Entry {
  id: number;
  change: number;
  /** Undefined once its table has gone. */
  mapping: Mapping | undefined;
  /** The row's key as URLs spell it: after the write, or before a delete. */
  key: string;
  action: WriteAction;
  before: StoredRow;
  after: StoredRow;
  /** The columns of an edit that a trigger or a hook set, and not whoever made it. */
  stamped: readonly string[];
}

export type MappedEntry = Entry & { mapping: Mapping };

type Query = SelectQueryBuilder<StoreTables, '_bread_writes', object>;

export function isMapped(entry: Entry): entry is MappedEntry {
  return entry.mapping !== undefined;
}

/** The model that made a write or, if that has been renamed, the one that has its table now. */
export function mappingFor(database: BreadDatabase, where: { model: string; table_id: string }): Mapping | undefined {
  const named = database.findMapping(where.model);
  const mapping = named?.table.id === where.table_id ? named : database.mappingOfTable(where.table_id);
  return mapping?.problem ? undefined : mapping;
}

export async function readEntries(database: BreadDatabase, narrow: (query: Query) => Query): Promise<Entry[]> {
  const rows = await narrow(Store.of(database.connection).query.selectFrom('_bread_writes')).selectAll().execute();
  return rows.map((row) => ({
    id: row.id,
    change: row.change_id,
    mapping: mappingFor(database, row),
    key: row.record_key,
    action: row.action,
    before: textToRow(row.before ?? '{}'),
    after: textToRow(row.after ?? '{}'),
    stamped: JSON.parse(row.stamped ?? '[]'),
  }));
}
