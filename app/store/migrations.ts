import { type ColumnDefinitionBuilder, sql } from 'kysely';
import type { Connection } from '../db/Connection.js';

export type Migration = (connection: Connection) => Promise<void>;

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull().primaryKey();

// There are no foreign keys: SQLite enforces them only for programs that ask, so nothing here could rely on them.
async function format1({ builder: { schema }, session }: Connection): Promise<void> {
  const serial = sql.raw(session.engine.columnTypes.serial);
  const tables = [
    schema
      .createTable('_bread_users')
      .addColumn('id', serial)
      .addColumn('name', 'text', required)
      .addColumn('name_key', 'text', (column) => column.notNull().unique())
      .addColumn('role', 'text', required)
      .addColumn('password_hash', 'text', required)
      .addColumn('created_at', 'bigint', required),
    schema
      .createTable('_bread_sessions')
      .addColumn('token_hash', 'text', key)
      .addColumn('user_id', 'bigint', required)
      .addColumn('stamp', 'text', required)
      .addColumn('created_at', 'bigint', required)
      .addColumn('expires_at', 'bigint', required),
    schema
      .createTable('_bread_tokens')
      .addColumn('id', serial)
      .addColumn('token_hash', 'text', (column) => column.notNull().unique())
      .addColumn('user_id', 'bigint', required)
      .addColumn('label', 'text', required)
      .addColumn('created_at', 'bigint', required)
      .addColumn('expires_at', 'bigint'),
    schema
      .createTable('_bread_attempts')
      .addColumn('name_hash', 'text', required)
      .addColumn('address', 'text', required)
      .addColumn('attempts', 'integer', required)
      .addColumn('expires_at', 'bigint', required)
      .addPrimaryKeyConstraint('_bread_attempts_key', ['name_hash', 'address']),
    schema
      .createTable('_bread_once')
      .addColumn('token_hash', 'text', key)
      .addColumn('result', 'text', required)
      .addColumn('expires_at', 'bigint', required),
    schema
      .createTable('_bread_views')
      .addColumn('user_name', 'text', required)
      .addColumn('model', 'text', required)
      .addColumn('name', 'text', required)
      .addColumn('query', 'text', required)
      .addPrimaryKeyConstraint('_bread_views_key', ['user_name', 'model', 'name']),
    schema
      .createTable('_bread_changes')
      .addColumn('id', serial)
      .addColumn('at', 'bigint', required)
      .addColumn('user_name', 'text')
      .addColumn('undoes', 'bigint'),
    schema
      .createTable('_bread_writes')
      .addColumn('id', serial)
      .addColumn('change_id', 'bigint', required)
      .addColumn('table_id', 'text', required)
      .addColumn('model', 'text', required)
      .addColumn('record_key', 'text', required)
      .addColumn('former_key', 'text')
      .addColumn('action', 'text', required)
      .addColumn('before', 'text')
      .addColumn('after', 'text')
      .addColumn('stamped', 'text'),
    schema
      .createTable('_bread_tallies')
      .addColumn('change_id', 'bigint', required)
      .addColumn('table_id', 'text', required)
      .addColumn('model', 'text', required)
      .addColumn('action', 'text', required)
      .addColumn('writes', 'bigint', required)
      .addColumn('first_write', 'bigint', required)
      .addPrimaryKeyConstraint('_bread_tallies_key', ['change_id', 'model', 'action']),
  ];
  const indexes = [
    schema.createIndex('_bread_sessions_expiry').on('_bread_sessions').column('expires_at'),
    schema.createIndex('_bread_attempts_expiry').on('_bread_attempts').column('expires_at'),
    schema.createIndex('_bread_once_expiry').on('_bread_once').column('expires_at'),
    schema.createIndex('_bread_changes_at').on('_bread_changes').column('at'),
    schema.createIndex('_bread_changes_user').on('_bread_changes').columns(['user_name', 'id']),
    schema.createIndex('_bread_changes_undoes').on('_bread_changes').column('undoes'),
    schema.createIndex('_bread_writes_change').on('_bread_writes').columns(['change_id', 'id']),
    schema.createIndex('_bread_writes_record').on('_bread_writes').columns(['table_id', 'record_key', 'id']),
    schema.createIndex('_bread_tallies_table').on('_bread_tallies').columns(['table_id', 'change_id']),
    schema.createIndex('_bread_tallies_action').on('_bread_tallies').columns(['action', 'change_id']),
  ];
  for (const statement of [...tables, ...indexes]) await statement.execute();
}

/**
 * Entry n takes the tables from format n to n + 1. Databases in use were made by these very steps, so a released one
 * is never edited: add another, and change tables.ts to match.
 */
export const MIGRATIONS: readonly Migration[] = [format1];
