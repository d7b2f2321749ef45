import { Argument, type Command, Option } from 'commander';
import type { LocaleOptions } from '../types/Locale.js';
import { collect, parseDuration, parsePort, parseProxies, parseSize } from './parseFlag.js';

export interface DatabaseFlags extends LocaleOptions {
  /** A project whose managers are used. Without one, every table is discovered. */
  dir?: string | undefined;
  discover?: boolean;
  schema?: string[];
  logQueries?: boolean;
  readOnly?: boolean;
  replica?: string[];
  timeLimit?: number;
}

export interface ServerFlags extends DatabaseFlags {
  port: number;
  host: string;
  history?: boolean;
  maxUpload?: number;
  trustProxy?: string;
}

const DATABASE = 'an SQLite file or a postgres:// URL';

/** `[DB]`, for a command that takes the database first. */
export function databaseArgument(): Argument {
  return new Argument('[DB]', `${DATABASE} (default: DATABASE_URL)`);
}

/** `--db DB`, for a command that takes something else first. */
export function databaseOption(): Option {
  return new Option('--db <DB>', `${DATABASE} (default: DATABASE_URL)`);
}

export function schemaOption(): Option {
  return new Option('--schema <NAME>', 'a PostgreSQL schema to discover; can be repeated').argParser(collect);
}

export function discoverOption(): Option {
  return new Option('--discover', 'also expose the tables that the project does not declare');
}

/** The flags of every command that reads or writes rows. */
export function addDatabaseFlags(command: Command): Command {
  return command
    .addOption(schemaOption())
    .option('--locale <TAG>', 'the language, and how numbers and dates are written (default: en-US)')
    .option('--currency <CODE>', 'the currency of money fields (default: USD)')
    .option('--time-zone <NAME>', 'the time zone in which instants are shown and typed (default: UTC)')
    .option('--log-queries', 'print each SQL statement to standard error');
}

/** `--dir` and `--discover`, for a command that works with a project or without one. */
export function addProjectFlags(command: Command): Command {
  return command.option('--dir <DIR>', "use this project's managers").addOption(discoverOption());
}

export function addServerFlags(command: Command): Command {
  command
    .option('--port <PORT>', 'the port to listen on; 0 takes any free one', parsePort, 3000)
    .option('--host <HOST>', 'the address to listen on', '127.0.0.1')
    .option('--read-only', 'open the database read-only, and offer no write')
    .option('--history', 'record each change, so that it can be seen and undone')
    .option('--replica <URL>', 'a PostgreSQL replica to read from; can be repeated', collect)
    .option('--time-limit <TIME>', "how long a page's query may run (default: 10s)", parseDuration)
    .option('--max-upload <SIZE>', 'the largest file that a form takes (default: 25MB)', parseSize)
    .option(
      '--trust-proxy <ADDRESSES>',
      'believe the X-Forwarded-* headers of these proxies: IPs or CIDR ranges',
      parseProxies,
    );
  return addDatabaseFlags(command);
}
