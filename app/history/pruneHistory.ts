import type { Store } from '../store/Store.js';

const CHANGES_PER_TRANSACTION = 500;

/**
 * Removes the changes that were made before a time, and gives their number. They go whole and oldest first, in short
 * transactions, so that a running server is not locked out and no undo finds half a change.
 */
export async function pruneHistory(store: Store, before: number, dryRun = false): Promise<number> {
  if (!(await store.state()).exists) return 0;
  const { query, connection } = store;
  const old = query
    .selectFrom('_bread_changes')
    .where('at', '<', before)
    .where(({ exists, ref }) =>
      exists(query.selectFrom('_bread_tallies').select('change_id').where('change_id', '=', ref('id'))),
    );
  // The newest stays, empty, or SQLite would give its number to a new change, which an old Undo button would then undo.
  const newest = query.selectFrom('_bread_changes').select(({ fn }) => fn.max('id').as('id'));
  if (dryRun) return Number((await old.select(({ fn }) => fn.countAll().as('all')).executeTakeFirstOrThrow()).all);
  for (let removed = 0; ; ) {
    const count = await connection.transaction(async () => {
      const rows = await old.select('id').orderBy('at').limit(CHANGES_PER_TRANSACTION).forUpdate().execute();
      const ids = rows.map((row) => row.id);
      if (ids.length === 0) return 0;
      await query.deleteFrom('_bread_writes').where('change_id', 'in', ids).execute();
      await query.deleteFrom('_bread_tallies').where('change_id', 'in', ids).execute();
      await query.deleteFrom('_bread_changes').where('id', 'in', ids).where('id', '<', newest).execute();
      return ids.length;
    });
    if (count === 0) return removed;
    removed += count;
  }
}
