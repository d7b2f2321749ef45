import type { Store } from '../store/Store.js';
import { digest, randomToken } from '../store/secrets.js';
import type { Account, Users } from './Users.js';

/** Signed-in browsers. A session's end is fixed when it starts, so reading a page never writes. */
export class Sessions {
  constructor(
    readonly store: Store,
    readonly users: Users,
  ) {}

  /** Gives the token for the cookie. `lifetime` is in milliseconds. */
  async start(account: Account, lifetime: number): Promise<string> {
    const { query } = this.store;
    const token = randomToken();
    const now = Date.now();
    await query.deleteFrom('_bread_sessions').where('expires_at', '<=', now).execute();
    await query
      .insertInto('_bread_sessions')
      .values({
        token_hash: digest(token),
        user_id: account.id,
        stamp: digest(account.password_hash),
        created_at: now,
        expires_at: now + lifetime,
      })
      .execute();
    return token;
  }

  async find(token: string): Promise<{ account: Account; expiresAt: number } | undefined> {
    const session = await this.store.query
      .selectFrom('_bread_sessions')
      .select(['user_id', 'stamp', 'expires_at'])
      .where('token_hash', '=', digest(token))
      .where('expires_at', '>', Date.now())
      .executeTakeFirst();
    const account = session && (await this.users.findById(session.user_id));
    // The stamp also ends a session that was being started while the password was changed.
    if (!session || !account || digest(account.password_hash) !== session.stamp) return undefined;
    return { account, expiresAt: session.expires_at };
  }

  async end(token: string): Promise<void> {
    await this.store.query.deleteFrom('_bread_sessions').where('token_hash', '=', digest(token)).execute();
  }
}
