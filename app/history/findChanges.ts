import { asHeavyReads } from '../db/Session.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import { Store } from '../store/Store.js';
import type { WriteAction } from '../store/tables.js';
import { showsHistory } from './visibleWrites.js';

export interface ChangeFilter {
  mapping?: Mapping | undefined;
  action?: WriteAction | undefined;
  user?: string | undefined;
  /** Only changes before this time, and before this change. */
  until?: number | undefined;
  before?: number | undefined;
}

/** The ids of the latest changes to models whose history the user may see. It reads no table of writes. */
export async function findChanges(database: BreadDatabase, filter: ChangeFilter, limit: number): Promise<number[]> {
  const { query } = Store.of(database.connection);
  const { mapping, action, user, until } = filter;
  const tables = (mapping ? [mapping] : database.mappings).filter(showsHistory).map((one) => one.table.id);
  if (tables.length === 0) return [];
  let last = (filter.before ?? Number.MAX_SAFE_INTEGER) - 1;
  if (until !== undefined) {
    const latest = query.selectFrom('_bread_changes').select('id').where('at', '<', until).orderBy('at', 'desc');
    last = Math.min(last, (await latest.orderBy('id', 'desc').limit(1).executeTakeFirst())?.id ?? 0);
  }
  let tallies = query.selectFrom('_bread_tallies as t').where('t.table_id', 'in', tables);
  if (action) tallies = tallies.where('t.action', '=', action);
  let changes = query
    .selectFrom('_bread_changes as c')
    .select('c.id')
    .where('c.id', '<=', last)
    .where(({ exists, ref }) => exists(tallies.select('t.change_id').where('t.change_id', '=', ref('c.id'))))
    .orderBy('c.id', 'desc');
  if (user !== undefined) changes = changes.where('c.user_name', '=', user);
  // Each starts from the index that holds its few changes in order, however long ago they were.
  const byTally = tallies
    .select('t.change_id as id')
    .distinct()
    .where('t.change_id', '<=', last)
    .orderBy('t.change_id', 'desc');
  const chosen = (mapping || action) && user === undefined ? byTally.limit(limit) : changes.limit(limit);
  const filters = [mapping, action, user].filter((given) => given !== undefined);
  const mayScan = filters.length > 1 || (!mapping && tables.length < database.mappings.length);
  const rows = await (mayScan ? asHeavyReads(() => chosen.execute()) : chosen.execute());
  return rows.map((row) => row.id);
}
