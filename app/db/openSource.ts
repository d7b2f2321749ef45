import { unescape as unescapeText } from 'node:querystring';
import type { Database } from 'better-sqlite3';
import type { Client, Pool } from 'pg';
import { BreadError } from '../messages/BreadError.js';
import type { ConnectionOptions, Driver } from './Driver.js';
import type { Engine } from './Engine.js';
import { postgresEngine } from './postgres/postgresEngine.js';
import { sqliteEngine } from './sqlite/sqliteEngine.js';

/** An SQLite path, a `postgres://` URL, or an open handle of either driver. */
export type ConnectionTarget = string | Database | Pool | Client;

export interface Source {
  engine: Engine;
  /** The database's short name. It never holds a password. */
  label: string;
  /** Loads the engine's driver, which is why a program pays only for the engine that it uses. */
  connect(): Promise<Driver>;
}

function isSqlite(target: ConnectionTarget): target is string | Database {
  return typeof target === 'string' ? !/^postgres(ql)?:\/\//i.test(target) : 'pragma' in target;
}

/** An unescaped / or # in a password makes part of it the host or the path, which messages would then show. */
function databaseName(url: string): string {
  const withHost = url.replace('@/', '@localhost/');
  const parsed = URL.canParse(withHost) ? new URL(withHost) : null;
  if (parsed && !parsed.pathname.includes('@') && !parsed.hash) return unescapeText(parsed.pathname.slice(1));
  throw new BreadError(
    'The PostgreSQL URL is not valid. Write postgres://user:password@host:5432/database, with any / ? # in the password as %2F %3F %23.',
  );
}

export function openSource(target: ConnectionTarget, options: ConnectionOptions): Source {
  const scheme = typeof target === 'string' ? /^(\w{2,}):\/\//.exec(target)?.[1] : undefined;
  if (isSqlite(target)) {
    if (scheme) throw new BreadError(`Cannot open a ${scheme}:// URL. Give an SQLite file or a postgres:// URL.`);
    return {
      engine: sqliteEngine,
      label: (typeof target === 'string' ? target : target.name).replace(/^.*[\\/]/, ''),
      connect: async () => new (await import('./sqlite/SqliteDriver.js')).SqliteDriver(target, options),
    };
  }
  return {
    engine: postgresEngine,
    label: (typeof target === 'string' && databaseName(target)) || 'PostgreSQL',
    connect: async () => new (await import('./postgres/PostgresDriver.js')).PostgresDriver(target, options),
  };
}
