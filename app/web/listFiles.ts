import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';

/** The path of each file below `directory`, by its relative name. A name from a request is only ever looked up here. */
export function listFiles(directory: string): Map<string, string> {
  const names = existsSync(directory) ? readdirSync(directory, { recursive: true, encoding: 'utf8' }) : [];
  const files = names.sort().map((name): [string, string] => [name.replaceAll(sep, '/'), join(directory, name)]);
  return new Map(files.filter(([, path]) => statSync(path, { throwIfNoEntry: false })?.isFile()));
}
