import { groupBy } from '../db/groupBy.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import { Store } from '../store/Store.js';
import type { WriteAction } from '../store/tables.js';
import { mappingFor } from './Entry.js';

/** How many rows of one model a change added, edited or deleted. */
export interface Tally {
  mapping: Mapping | undefined;
  table: string;
  action: WriteAction;
  writes: number;
  firstWrite: number;
}

/** All that one transaction wrote. */
export interface Change {
  id: number;
  at: number;
  user: string | null;
  undoes: number | null;
  undoneBy: number | null;
  /** In the order of their first writes. */
  tallies: Tally[];
}

/** Newest first. */
export async function readChanges(database: BreadDatabase, ids: readonly number[]): Promise<Change[]> {
  if (ids.length === 0) return [];
  const { query } = Store.of(database.connection);
  const changes = await query
    .selectFrom('_bread_changes as c')
    .leftJoin('_bread_changes as undo', 'undo.undoes', 'c.id')
    .select(['c.id', 'c.at', 'c.user_name as user', 'c.undoes', 'undo.id as undoneBy'])
    .where('c.id', 'in', ids)
    .orderBy('c.id', 'desc')
    .execute();
  const rows = await query
    .selectFrom('_bread_tallies')
    .selectAll()
    .where('change_id', 'in', ids)
    .orderBy('first_write')
    .execute();
  const byChange = groupBy(rows, (row) => row.change_id);
  return changes
    .filter(({ id }) => byChange.has(id))
    .map((change) => ({
      ...change,
      tallies: (byChange.get(change.id) ?? []).map((row) => ({
        mapping: mappingFor(database, row),
        table: row.table_id,
        action: row.action,
        writes: row.writes,
        firstWrite: row.first_write,
      })),
    }));
}
