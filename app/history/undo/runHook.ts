import type { Mapping } from '../../model/mapping/Mapping.js';
import { History } from '../History.js';

class Discarded extends Error {}

/**
 * Runs a hook, which may refuse the undo or tell another system of it. What it writes through managers is rolled
 * back: the undo itself takes back what hooks wrote the first time, and a total would otherwise be corrected twice.
 */
export async function runHook({ database }: Mapping, hook: () => unknown): Promise<void> {
  const history = History.of(database);
  try {
    await database.transaction(async () => {
      const before = history?.current;
      await database.unrestricted(hook);
      if (history?.current !== before) throw new Discarded();
    });
  } catch (error) {
    if (!(error instanceof Discarded)) throw error;
  }
}
