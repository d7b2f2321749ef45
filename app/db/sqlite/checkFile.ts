import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { UnavailableError } from '../errors.js';

export function cannotOpen(path: string, reason: string): UnavailableError {
  return new UnavailableError(`Cannot open ${path}: ${reason}.`);
}

/** Says what is wrong with a path, where SQLite would only say that it cannot open it. */
export function checkFile(path: string, create: boolean): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats && !create) throw cannotOpen(path, 'there is no such file');
  if (!stats && !existsSync(dirname(path))) throw cannotOpen(path, 'its folder does not exist');
  if (stats?.isDirectory()) throw cannotOpen(path, 'it is a folder');
}
