import { groupBy } from '../db/groupBy.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import { Store } from '../store/Store.js';
import type { Entry } from './Entry.js';

// A key does not name one record for good: it can be edited, and after a delete another record can take it.

/** The entries whose key has since passed to another record. An undo that brought the same one back does not count. */
export async function findReplaced(mapping: Mapping, entries: readonly Entry[]): Promise<Set<Entry>> {
  const arrivals = await Store.of(mapping.database.connection)
    .query.selectFrom('_bread_writes as w')
    .innerJoin('_bread_changes as c', 'c.id', 'w.change_id')
    .select(['w.id', 'w.record_key', 'w.change_id', 'c.undoes'])
    .where('w.table_id', '=', mapping.table.id)
    .where('w.record_key', 'in', [...new Set(entries.map((entry) => entry.key))])
    .where((is) => is.or([is('w.action', '=', 'add'), is('w.former_key', 'is not', null)]))
    .execute();
  const byKey = groupBy(
    arrivals.sort((a, b) => b.id - a.id),
    (arrival) => arrival.record_key,
  );
  const isReplaced = (entry: Entry): boolean => {
    let undone = Number.POSITIVE_INFINITY;
    for (const { id, change_id, undoes } of byKey.get(entry.key) ?? []) {
      if (id <= entry.id || change_id >= undone) continue;
      if (undoes === null || undoes < entry.change) return true;
      undone = undoes;
    }
    return false;
  };
  return new Set(entries.filter(isReplaced));
}

/** The ids of the latest writes to the record that has `key` now, newest first, back through its former keys. */
export async function traceRecord(mapping: Mapping, key: string, limit: number): Promise<number[]> {
  const writes = Store.of(mapping.database.connection)
    .query.selectFrom('_bread_writes as w')
    .innerJoin('_bread_changes as c', 'c.id', 'w.change_id')
    .select(['w.id', 'w.action', 'w.former_key', 'c.undoes'])
    .where('w.table_id', '=', mapping.table.id)
    .orderBy('w.id', 'desc');
  const ids: number[] = [];
  let query = writes.where('w.record_key', '=', key);
  let held = key;
  while (ids.length < limit) {
    const rows = await query.limit(limit - ids.length).execute();
    const arrival = rows.find((row) => row.action === 'add' || row.former_key !== null);
    for (const row of rows) if (!arrival || row.id >= arrival.id) ids.push(row.id);
    if (!arrival || (arrival.action === 'add' && arrival.undoes === null)) break;
    held = arrival.former_key ?? held;
    query = writes.where('w.record_key', '=', held).where('w.id', '<', arrival.id);
    if (arrival.action === 'add') query = query.where('w.change_id', '<=', arrival.undoes);
  }
  return ids;
}
