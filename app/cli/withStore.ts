import { Store } from '../store/Store.js';
import { withDatabase } from './withDatabase.js';

/** Hands `work` our own tables. The user's tables are not looked at, so a mistake in a declaration does not matter. */
export function withStore(target: string | undefined, work: (store: Store) => Promise<void>): Promise<void> {
  return withDatabase(target, { discover: false }, (db) => work(Store.of(db.locator.getWrite())));
}
