import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BreadError } from '../../messages/BreadError.js';
import { explainFileError } from '../explainFileError.js';
import type { DatabaseFlags } from '../flags.js';
import { withDatabase } from '../withDatabase.js';
import { managerSource } from './managerSource.js';
import { modelSource } from './modelSource.js';
import { Names } from './Names.js';

const MAX_NAMED = 5;

/** A checkout on Windows may have changed the line ends, which is no change of the user's. */
function differs(path: string, text: string): boolean {
  return existsSync(path) && readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== text;
}

/** The user's own file in JavaScript, beside which `path` would declare the model a second time. */
function twinOf(path: string): string | undefined {
  return ['.js', '.mjs'].map((ending) => path.replace(/\.ts$/, ending)).find(existsSync);
}

function writeFiles(files: Map<string, string>, existing: { force?: boolean; keep?: boolean }): number {
  const changed = [...files].flatMap(([path, text]) => twinOf(path) ?? (differs(path, text) ? path : []));
  if (changed.length > 0 && !existing.force && !existing.keep) {
    const more = changed.length > MAX_NAMED ? ` and ${changed.length - MAX_NAMED} more` : '';
    throw new BreadError(
      `Nothing was written, since it would replace ${changed.slice(0, MAX_NAMED).join(', ')}${more}. Pass --keep to write only the missing files, or --force to overwrite.`,
    );
  }
  const wanted = [...files].filter(([path]) =>
    existsSync(path) ? existing.force && changed.includes(path) : !twinOf(path),
  );
  for (const [path] of wanted) mkdirSync(dirname(path), { recursive: true });
  for (const [path, text] of wanted) writeFileSync(path, text);
  return wanted.length;
}

/** Writes down, under names that suit code, the declarations that discovery derives. */
export async function generateProject(
  target: string | undefined,
  directory: string,
  flags: DatabaseFlags & { force?: boolean; keep?: boolean },
): Promise<void> {
  const files = new Map<string, string>();
  await withDatabase(target, { ...flags, readOnly: true }, async (db) => {
    const mappings = db.mappings.filter((mapping) => !mapping.problem && mapping.fields.length > 0);
    for (const { table, problem } of db.mappings.filter((mapping) => !mappings.includes(mapping))) {
      console.error(`Left out ${table.id}. ${problem ?? 'It has no columns.'}`);
    }
    if (mappings.length === 0) throw new BreadError('The database has no tables to write managers for.');
    const names = new Names(mappings);
    for (const mapping of mappings) {
      files.set(join(directory, 'models', `${names.of(mapping)}.ts`), modelSource(mapping, names));
      files.set(join(directory, 'managers', `${names.of(mapping)}Manager.ts`), managerSource(mapping, names));
    }
  });
  let written: number;
  try {
    written = writeFiles(files, flags);
  } catch (error) {
    throw explainFileError(error, `write to ${directory}`);
  }
  console.log(
    `Wrote ${written} of ${files.size} files, in ${join(directory, 'models')} and ${join(directory, 'managers')}.`,
  );
  console.log(`Serve them with: bread-admin serve ${directory} --db DB`);
}
