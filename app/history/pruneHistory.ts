import type { Store } from '../store/Store.js';

const CHANGES_AT_ONCE = 500;
const WRITES_AT_ONCE = 20_000;

/** A change with no tallies can be neither seen nor undone, so its writes can then go a few at a time. */
async function remove({ query, connection }: Store, ids: readonly number[]): Promise<number> {
  const tallies = await connection.transaction(async () => {
    // An undo that is under way holds its change.
    await query.selectFrom('_bread_changes').select('id').where('id', 'in', ids).forUpdate().execute();
    return query.deleteFrom('_bread_tallies').where('change_id', 'in', ids).returning('change_id').execute();
  });
  const some = query.selectFrom('_bread_writes').select('id').where('change_id', 'in', ids).limit(WRITES_AT_ONCE);
  const writes = query.deleteFrom('_bread_writes').where('id', 'in', some);
  while ((await writes.executeTakeFirst()).numDeletedRows > 0);
  // The newest stays, empty, or SQLite would give its number to a new change, which an old Undo button would then undo.
  const newest = query.selectFrom('_bread_changes').select(({ fn }) => fn.max('id').as('id'));
  await query.deleteFrom('_bread_changes').where('id', 'in', ids).where('id', '<', newest).execute();
  return new Set(tallies.map((tally) => tally.change_id)).size;
}

/** Removes the changes that were made before a time, in short transactions, and gives their number. */
export async function pruneHistory(store: Store, before: number, dryRun = false): Promise<number> {
  if (!(await store.state()).exists) return 0;
  const old = store.query.selectFrom('_bread_changes').where('at', '<', before);
  if (dryRun) {
    const whole = old.innerJoin('_bread_tallies', 'change_id', 'id');
    return Number((await whole.select(({ fn }) => fn.count('id').distinct().as('all')).executeTakeFirstOrThrow()).all);
  }
  let removed = 0;
  for (let last = 0; ; ) {
    const rows = await old.select('id').where('id', '>', last).orderBy('id').limit(CHANGES_AT_ONCE).execute();
    const ids = rows.map((row) => row.id);
    if (ids.length === 0) return removed;
    removed += await remove(store, ids);
    last = Math.max(...ids);
  }
}
