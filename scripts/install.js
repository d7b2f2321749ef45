import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { exitOnFailure, root, runNpm } from './run.js';

function readJson(...path) {
  const file = join(...path);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : null;
}

/** Installs a folder's packages unless each is there in its locked version. */
export function install(directory = root) {
  const { packages } = readJson(directory, 'package-lock.json');
  // npm writes this file last, so an install that was interrupted has none.
  const installed = readJson(directory, 'node_modules/.package-lock.json')?.packages ?? {};
  const wanted = Object.entries(packages).filter(([path, entry]) => path !== '' && !entry.optional);
  if (wanted.every(([path, entry]) => installed[path]?.version === entry.version)) return;

  console.error('Installing packages. Where SQLite has to be compiled, this takes a few minutes.');
  exitOnFailure(runNpm(['install', '--include=dev', '--no-save'], { cwd: directory, stdio: ['ignore', 2, 2] }));
}
