import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { hasHistory, startHistory } from '../history/startHistory.js';
import { BreadError } from '../messages/BreadError.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import type { ImportOptions } from '../transfer/import/ImportReport.js';
import { importFile } from '../transfer/import/importFile.js';
import { fileTooLarge, LIMITS } from '../transfer/limits.js';
import type { Answers } from '../transfer/Question.js';
import type { ImportFlags } from './commands/import.js';
import { explainFileError } from './explainFileError.js';
import { ProgressBar } from './ProgressBar.js';
import { printImportReport } from './printImportReport.js';
import { withDatabase } from './withDatabase.js';

/** An import reads its file more than once, so what comes through a pipe is saved first. */
async function withSavedFile<T>(file: string, limit: number, work: (path: string) => Promise<T>): Promise<T> {
  if (file !== '-' && (await stat(file)).isFile()) return work(file);
  const folder = await mkdtemp(join(tmpdir(), 'bread-admin-'));
  const path = join(folder, 'input');
  async function* limited(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > limit) throw fileTooLarge(limit);
      yield chunk;
    }
  }
  try {
    await pipeline(limited(file === '-' ? process.stdin : createReadStream(file)), createWriteStream(path));
    return await work(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function matchedBy(mapping: Mapping, { match, update }: ImportFlags): string[] {
  if (match) return match.split(',').map((name) => name.trim());
  if (update && mapping.key.length === 0)
    throw new BreadError(`${mapping.name} has no key to update by. Give --match.`);
  return update ? mapping.key.map((field) => field.name) : [];
}

export async function runImport(
  target: string,
  model: string,
  file: string,
  flags: ImportFlags & { answers: Answers },
): Promise<void> {
  const bar = new ProgressBar(process.stderr);
  const maxBytes = flags.maxSize ?? LIMITS.fileBytes;
  await withDatabase(target, flags, async (db) => {
    const { mapping } = db.manager(model);
    if (!flags.dryRun && (flags.history || (await hasHistory(db)))) await startHistory(db);
    const options: ImportOptions = {
      ...flags,
      name: file,
      maxBytes,
      map: new Map([...(flags.map ?? []), ...(flags.ignore ?? []).map((heading) => [heading, ''] as const)]),
      match: matchedBy(mapping, flags),
      onProgress: ({ stage, share }) =>
        bar.show(stage === 'reading' ? 'Reading' : flags.dryRun ? 'Checking' : 'Importing', share),
    };
    const report = await withSavedFile(file, maxBytes, (path) => importFile(mapping, path, options))
      .catch((error: unknown) => Promise.reject(explainFileError(error, `read ${file}`)))
      .finally(() => bar.clear());
    printImportReport(report);
    if (!report.ok) process.exitCode = 1;
  });
}
