import type { Kysely } from 'kysely';
import type { Connection } from '../db/Connection.js';
import { BreadError } from '../messages/BreadError.js';
import { msg } from '../messages/Message.js';
import { MIGRATIONS, type Migration } from './migrations.js';
import { randomToken } from './secrets.js';
import type { StoreTables } from './tables.js';

/** The `_bread_*` tables are in a format that this program cannot use. */
export class FormatError extends BreadError {}

export function storeQuery(connection: Connection): Kysely<StoreTables> {
  return connection.builder as unknown as Kysely<StoreTables>;
}

export function hasStore({ session }: Connection): Promise<boolean> {
  return session.engine.hasTable(session.ask, '_bread_meta');
}

/** Refuses a format that is newer than `known`, or that cannot be read. */
export function parseFormat(text: string | undefined, known = MIGRATIONS.length): number {
  if (!/^\d+$/.test(text ?? '')) {
    throw new FormatError(msg('The table _bread_meta does not say its format. Restore it from a backup.'));
  }
  const found = Number(text);
  if (found <= known) return found;
  throw new FormatError(
    msg(
      'The _bread_* tables of this database are in format {found}, and this version of bread-admin knows formats up to {known}. Upgrade bread-admin.',
      { found, known },
    ),
  );
}

async function createMeta(connection: Connection): Promise<void> {
  const query = storeQuery(connection);
  await query.schema
    .createTable('_bread_meta')
    .addColumn('name', 'text', (column) => column.notNull().primaryKey())
    .addColumn('value', 'text', (column) => column.notNull())
    .execute();
  await query
    .insertInto('_bread_meta')
    .values([
      { name: 'format', value: '0' },
      { name: 'secret', value: randomToken() },
    ])
    .execute();
}

/** Creates our tables, or brings them to the newest format: all of it or none, and once if several processes try. */
export function migrate(connection: Connection, migrations: readonly Migration[] = MIGRATIONS): Promise<void> {
  const query = storeQuery(connection);
  return connection.transaction(async () => {
    if (!(await hasStore(connection))) {
      // Of two that create the table at once, the second waits for the first to commit, and then fails.
      await connection
        .transaction(() => createMeta(connection))
        .catch(async (error: unknown) => {
          if (!(await hasStore(connection))) throw error;
        });
    }
    const row = query.selectFrom('_bread_meta').select('value').where('name', '=', 'format').forUpdate();
    const format = parseFormat((await row.executeTakeFirst())?.value, migrations.length);
    if (format === migrations.length) return;
    for (const step of migrations.slice(format)) await step(connection);
    await query
      .updateTable('_bread_meta')
      .set('value', String(migrations.length))
      .where('name', '=', 'format')
      .execute();
  });
}
