import type { Kysely } from 'kysely';
import type { StoreTables } from './tables.js';

const KEPT_FOR = 24 * 60 * 60 * 1000;
const KEPT_IN_MEMORY = 10_000;

/** Call it in a transaction: a repeat then waits at the insert until the first has committed or rolled back. */
export async function onceInTable(
  query: Kysely<StoreTables>,
  hash: string,
  work: () => Promise<string>,
): Promise<string> {
  const now = Date.now();
  const claim = await query
    .insertInto('_bread_once')
    .values({ token_hash: hash, result: '', expires_at: now + KEPT_FOR })
    .onConflict((conflict) => conflict.column('token_hash').doNothing())
    .executeTakeFirst();
  if (!claim.numInsertedOrUpdatedRows) {
    const first = query.selectFrom('_bread_once').select('result').where('token_hash', '=', hash);
    return (await first.executeTakeFirst())?.result ?? onceInTable(query, hash, work);
  }
  const result = await work();
  await query.updateTable('_bread_once').set({ result }).where('token_hash', '=', hash).execute();
  await query.deleteFrom('_bread_once').where('expires_at', '<', now).execute();
  return result;
}

/** Remembers the latest results, for a database that has no table of ours to hold them. */
export class OnceInMemory {
  readonly #results = new Map<string, Promise<string>>();

  run(hash: string, work: () => Promise<string>): Promise<string> {
    const first = this.#results.get(hash);
    if (first) return first.catch(() => this.run(hash, work));
    const result = work().catch((error: unknown) => {
      this.#results.delete(hash);
      throw error;
    });
    this.#results.set(hash, result);
    if (this.#results.size > KEPT_IN_MEMORY) this.#results.delete(this.#results.keys().next().value ?? '');
    return result;
  }
}
