import { BreadError } from '../messages/BreadError.js';
import { msg } from '../messages/Message.js';
import type { Store } from '../store/Store.js';
import { digest } from '../store/secrets.js';
import { nameKey } from './Users.js';

const WINDOW = 15 * 60 * 1000;

export class TooManyAttemptsError extends BreadError {
  constructor(readonly seconds: number) {
    const count = Math.ceil(seconds / 60);
    super(
      msg('Too many attempts. Try again in {count} minute.|Too many attempts. Try again in {count} minutes.', {
        count,
      }),
    );
  }
}

interface Counter {
  key: { name_hash: string; address: string };
  limit: number;
}

/** One address runs out of attempts at a name long before the name does, so it cannot lock that user out. */
function counters(name: string, address: string): [Counter, ...Counter[]] {
  // Hashed, because people type their password into the name's box.
  const name_hash = digest(nameKey(name));
  return [
    { key: { name_hash, address }, limit: 5 },
    { key: { name_hash: '', address }, limit: 50 },
    { key: { name_hash, address: '' }, limit: 50 },
  ];
}

/** Counts attempts to sign in, alike for names that exist and names that do not. */
export class Attempts {
  constructor(readonly store: Store) {}

  /** Counts an attempt before its password is checked, so that many sent at once cannot pass the limit together. */
  async take(name: string, address: string): Promise<void> {
    const { connection, query } = this.store;
    const now = Date.now();
    await query.deleteFrom('_bread_attempts').where('expires_at', '<=', now).execute();
    await connection.transaction(async () => {
      for (const { key, limit } of counters(name, address)) {
        const { attempts, expires_at } = await query
          .insertInto('_bread_attempts')
          .values({ ...key, attempts: 1, expires_at: now + WINDOW })
          .onConflict((conflict) =>
            conflict
              .columns(['name_hash', 'address'])
              .doUpdateSet((row) => ({ attempts: row('_bread_attempts.attempts', '+', 1) })),
          )
          .returning(['attempts', 'expires_at'])
          .executeTakeFirstOrThrow();
        if (attempts > limit) throw new TooManyAttemptsError(Math.ceil((expires_at - now) / 1000));
      }
    });
  }

  /** Takes back an attempt that succeeded, and forgets the mistakes that led up to it. */
  async forgive(name: string, address: string): Promise<void> {
    const { connection, query } = this.store;
    const [own, ...shared] = counters(name, address);
    await connection.transaction(async () => {
      await query
        .deleteFrom('_bread_attempts')
        .where((where) => where.and(own.key))
        .execute();
      for (const { key } of shared) {
        await query
          .updateTable('_bread_attempts')
          .set((row) => ({ attempts: row('attempts', '-', 1) }))
          .where((where) => where.and(key))
          .execute();
      }
    });
  }
}
