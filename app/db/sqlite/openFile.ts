import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode } from '../../messages/errorCode.js';
import { type ConnectionOptions, DEFAULT_LOCK_TIMEOUT } from '../Driver.js';
import { UnavailableError } from '../errors.js';
import { Handle } from './Handle.js';

function cannotOpen(path: string, reason: string): UnavailableError {
  return new UnavailableError(`Cannot open ${path}: ${reason}.`);
}

/** Says what is wrong with a path, where SQLite would only say that it cannot open it. */
function checkPath(path: string, create: boolean): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats && !create) throw cannotOpen(path, 'there is no such file');
  if (!stats && !existsSync(dirname(path))) throw cannotOpen(path, 'its folder does not exist');
  if (stats?.isDirectory()) throw cannotOpen(path, 'it is a folder');
}

/** The first handle on a file, which is the one that writes. */
export function openFile(path: string, options: ConnectionOptions): Handle {
  const { readOnly = false, create = false, lockTimeout = DEFAULT_LOCK_TIMEOUT } = options;
  checkPath(path, create);
  let handle: Handle | undefined;
  try {
    handle = Handle.open(path, { readOnly, create });
    const { database } = handle;
    // Nothing is being served yet, so this one wait may block.
    database.pragma(`busy_timeout = ${lockTimeout}`);
    database.pragma('schema_version');
    // In WAL mode the driver's default would acknowledge a commit before it is on the disk.
    database.pragma('synchronous = full');
    // Savepoints keep a journal of their own, which slows an import when it is a file.
    database.pragma('temp_store = memory');
    handle.configure(options.onConnect);
    database.pragma('busy_timeout = 0');
    return handle;
  } catch (error) {
    handle?.database.close();
    if (errorCode(error) === 'SQLITE_NOTADB') throw cannotOpen(path, 'it is not an SQLite database');
    throw error instanceof Error ? cannotOpen(path, error.message) : error;
  }
}
