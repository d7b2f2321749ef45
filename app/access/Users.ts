import type { Selectable } from 'kysely';
import { typed } from '../db/values.js';
import { BreadError } from '../messages/BreadError.js';
import { msg } from '../messages/Message.js';
import { suggest } from '../messages/suggest.js';
import type { Store } from '../store/Store.js';
import { digest } from '../store/secrets.js';
import type { StoreTables } from '../store/tables.js';
import { hashPassword } from '../types/passwordHash.js';

export type Account = Selectable<StoreTables['_bread_users']>;

const MAX_NAME = 100;
const MIN_PASSWORD = 8;
export const MAX_PASSWORD = 1000;

/** Phones capitalise a name and add a space after it, and neither should keep anyone out. */
export function nameKey(name: string): string {
  return name.normalize('NFKC').trim().toLowerCase();
}

function isName(name: string): boolean {
  return name !== '' && name.length <= MAX_NAME && !/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/u.test(name);
}

function checkName(what: 'name' | 'role', text: string): string {
  const name = text.trim().normalize();
  if (!isName(name)) throw new BreadError(`A user's ${what} must have 1 to ${MAX_NAME} characters, on one line.`);
  return name;
}

/** The hash, bound so that a query log does not show it. */
async function secretHash(password: string): Promise<string> {
  if ([...password].length < MIN_PASSWORD || password.length > MAX_PASSWORD) {
    const limits = { min: MIN_PASSWORD, max: MAX_PASSWORD };
    throw new BreadError(msg('A password must have {min} to {max} characters.', limits));
  }
  if (/[\r\n]/.test(password)) throw new BreadError(msg('A password must be on one line.'));
  return typed(await hashPassword(password), 'text', { secret: true }) as unknown as string;
}

/** The people who can sign in. */
export class Users {
  constructor(readonly store: Store) {}

  async list(): Promise<Account[]> {
    if (!(await this.store.state()).exists) return [];
    return this.store.query.selectFrom('_bread_users').selectAll().orderBy('name_key').execute();
  }

  async find(name: string): Promise<Account | undefined> {
    if (!isName(name.trim().normalize()) || !(await this.store.state()).exists) return undefined;
    return this.store.query
      .selectFrom('_bread_users')
      .selectAll()
      .where('name_key', '=', nameKey(name))
      .executeTakeFirst();
  }

  findById(id: number): Promise<Account | undefined> {
    return this.store.query.selectFrom('_bread_users').selectAll().where('id', '=', id).executeTakeFirst();
  }

  /** For commands: its error names the other users. */
  async get(name: string): Promise<Account> {
    const account = await this.find(name);
    if (account) return account;
    const names = (await this.list()).map((other) => other.name);
    throw new BreadError(`No user "${name}". ${suggest(name, names)}`);
  }

  /** Switches sign-in on, if it is not on yet. */
  async add(name: string, role: string, password: string): Promise<void> {
    const account = {
      name: checkName('name', name),
      name_key: nameKey(name),
      role: checkName('role', role),
      password_hash: await secretHash(password),
      created_at: Date.now(),
    };
    await this.store.create();
    await this.store.switchSignIn(true, async () => {
      const added = await this.store.query
        .insertInto('_bread_users')
        .values(account)
        .onConflict((conflict) => conflict.column('name_key').doNothing())
        .executeTakeFirst();
      if (!added.numInsertedOrUpdatedRows) throw new BreadError(`There is already a user "${account.name}".`);
    });
  }

  /** Ends the user's sessions, and lifts a block after too many attempts. Bearer tokens stay. */
  async setPassword(name: string, password: string): Promise<void> {
    const { id, name_key } = await this.get(name);
    const hash = await secretHash(password);
    const { connection, query } = this.store;
    await connection.transaction(async () => {
      await query.updateTable('_bread_users').set('password_hash', hash).where('id', '=', id).execute();
      await query.deleteFrom('_bread_sessions').where('user_id', '=', id).execute();
      await query.deleteFrom('_bread_attempts').where('name_hash', '=', digest(name_key)).execute();
    });
  }

  async setRole(name: string, role: string): Promise<void> {
    const { id } = await this.get(name);
    await this.store.query
      .updateTable('_bread_users')
      .set('role', checkName('role', role))
      .where('id', '=', id)
      .execute();
  }

  /** Sign-in stays on when the last user goes, so that a server is then closed to all and not open to all. */
  async remove(name: string): Promise<void> {
    const account = await this.get(name);
    const { connection, query } = this.store;
    await connection.transaction(async () => {
      await query.deleteFrom('_bread_users').where('id', '=', account.id).execute();
      await query.deleteFrom('_bread_sessions').where('user_id', '=', account.id).execute();
      await query.deleteFrom('_bread_tokens').where('user_id', '=', account.id).execute();
      await query.deleteFrom('_bread_views').where('user_name', '=', account.name).execute();
    });
  }

  async switchOff(): Promise<void> {
    if (!(await this.store.state()).signIn) return;
    await this.store.switchSignIn(false, async () => {
      const names = (await this.list()).map((account) => account.name);
      if (names.length > 0)
        throw new BreadError(`Remove every user before switching sign-in off: ${names.join(', ')}.`);
    });
  }
}
