import type { BreadDatabase } from '../model/BreadDatabase.js';
import { Store } from '../store/Store.js';
import { History } from './History.js';

/** From now on, records every write that is made through `database`. It adds the `_bread_*` tables if need be. */
export async function startHistory(database: BreadDatabase): Promise<void> {
  if (database.readOnly || History.of(database)) return;
  const store = Store.of(database.connection);
  await store.create();
  database.observer ??= new History(store);
}

/** Whether any program has recorded a change in this database. */
export async function hasHistory(database: BreadDatabase): Promise<boolean> {
  const store = Store.of(database.connection);
  if (!(await store.state()).exists) return false;
  return (await store.query.selectFrom('_bread_changes').select('id').limit(1).executeTakeFirst()) !== undefined;
}
