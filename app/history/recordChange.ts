import type { BreadDatabase } from '../model/BreadDatabase.js';
import { History } from './History.js';

/** Runs `work` in a transaction. `change` is what an undo takes back: null if history is off or nothing was written. */
export function recordChange<T>(
  database: BreadDatabase,
  work: () => T | Promise<T>,
): Promise<{ result: T; change: string | null }> {
  const history = History.of(database);
  return database.transaction(async () => {
    const before = history?.current;
    const result = await work();
    const after = history?.current;
    return { result, change: after && after !== before ? String(after.id) : null };
  });
}
