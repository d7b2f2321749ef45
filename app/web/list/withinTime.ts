import { TimeLimitError } from '../../db/errors.js';
import { asHeavyReads } from '../../db/Session.js';

/** Runs a part of a page that may be slow. Gives null if it meets the time limit, so that the rest can still be shown. */
export async function withinTime<T>(work: () => T | Promise<T>): Promise<T | null> {
  try {
    return await asHeavyReads(work);
  } catch (error) {
    if (error instanceof TimeLimitError) return null;
    throw error;
  }
}
