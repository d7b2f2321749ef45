import { BreadError } from '../messages/BreadError.js';
import type { Store } from '../store/Store.js';
import { digest, randomToken } from '../store/secrets.js';
import { type Account, Users } from './Users.js';

export interface TokenEntry {
  id: number;
  user: string;
  label: string;
  created_at: number;
  expires_at: number | null;
}

/** Lets a secret scanner, or a person, recognise a token that has strayed. */
const PREFIX = 'bread_';

/** Bearer tokens, with which a program acts as a user. */
export class Tokens {
  readonly #users: Users;

  constructor(readonly store: Store) {
    this.#users = new Users(store);
  }

  /** Gives the token, which cannot be had again. `lifetime` is in milliseconds. */
  async issue(name: string, options: { label?: string; lifetime?: number } = {}): Promise<string> {
    const token = PREFIX + randomToken();
    const now = Date.now();
    await this.store.connection.transaction(async () => {
      await this.store.query
        .insertInto('_bread_tokens')
        .values({
          token_hash: digest(token),
          user_id: (await this.#users.get(name)).id,
          label: options.label ?? '',
          created_at: now,
          expires_at: options.lifetime === undefined ? null : now + options.lifetime,
        })
        .execute();
    });
    return token;
  }

  async find(token: string): Promise<{ account: Account; expiresAt: number } | undefined> {
    const row = await this.store.query
      .selectFrom('_bread_tokens as t')
      .innerJoin('_bread_users as u', 'u.id', 't.user_id')
      .selectAll('u')
      .select('t.expires_at')
      .where('t.token_hash', '=', digest(token))
      .executeTakeFirst();
    const expiresAt = row?.expires_at ?? Number.POSITIVE_INFINITY;
    return row && expiresAt > Date.now() ? { account: row, expiresAt } : undefined;
  }

  async list(): Promise<TokenEntry[]> {
    if (!(await this.store.state()).exists) return [];
    return this.store.query
      .selectFrom('_bread_tokens as t')
      .innerJoin('_bread_users as u', 'u.id', 't.user_id')
      .select(['t.id', 'u.name as user', 't.label', 't.created_at', 't.expires_at'])
      .orderBy('t.id')
      .execute();
  }

  async revoke(id: number): Promise<void> {
    if (!(await this.list()).some((token) => token.id === id)) {
      throw new BreadError(`No token has the number ${id}. "bread-admin token list" shows the numbers.`);
    }
    await this.store.query.deleteFrom('_bread_tokens').where('id', '=', id).execute();
  }
}
