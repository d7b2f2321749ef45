import { createWriteStream, fstatSync, statSync } from 'node:fs';
import { realpath, rename, rm } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { BreadError } from '../messages/BreadError.js';
import { errorCode } from '../messages/errorCode.js';
import { exportRows } from '../transfer/exportRows.js';
import { formatOfName } from '../transfer/formats.js';
import { filterParameter, RESERVED } from '../web/list/parseFilter.js';
import { parseListQuery } from '../web/list/parseListQuery.js';
import type { ExportFlags } from './commands/export.js';
import { explainFileError } from './explainFileError.js';
import { withDatabase } from './withDatabase.js';

function listParameters({ where = [], search = '', sort = '', columns = '' }: ExportFlags): URLSearchParams {
  const query = new URLSearchParams({ q: search, sort, columns });
  for (const filter of where) {
    const at = filter.indexOf('=');
    if (at < 1) throw new BreadError(`--where "${filter}" has no value. Write it as name=value, or as year__gte=1990.`);
    const name = filter.slice(0, at);
    // In a URL, size=3 is the size of a page. Here it can only be a filter.
    query.append(RESERVED.includes(name) ? filterParameter(name, 'eq') : name, filter.slice(at + 1));
  }
  return query;
}

/** An export that fails leaves no half of a file, and does not cost the file that was there. */
async function save(rows: Readable, output: string): Promise<void> {
  const existing = statSync(output, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return pipeline(rows, createWriteStream(output));
  const path = existing ? await realpath(output) : output;
  const partial = `${path}.${process.pid}.part`;
  try {
    await pipeline(rows, createWriteStream(partial, { mode: existing?.mode }));
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}

function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [statSync(a), statSync(b)];
    return first.ino === second.ino && first.dev === second.dev;
  } catch {
    return false;
  }
}

export async function runExport(target: string, model: string, flags: ExportFlags): Promise<void> {
  const output = flags.output === '-' ? undefined : flags.output;
  const format = flags.format ?? formatOfName(output ?? '') ?? 'csv';
  if (output && isSameFile(output, target))
    throw new BreadError('--output names the database itself. Give another file.');
  if (!output && format === 'xlsx' && process.stdout.isTTY)
    throw new BreadError('A workbook is not text. Give --output FILE.');
  const query = listParameters(flags);
  await withDatabase(target, { ...flags, readOnly: true }, async (db) => {
    const { mapping } = db.manager(model);
    const { criteria, orderBy, columns } = await parseListQuery(mapping, query);
    const bom = flags.bom ?? (output !== undefined || fstatSync(process.stdout.fd).isFile());
    const rows = await exportRows(mapping, { ...criteria, orderBy, columns, format, bom });
    try {
      await (output ? save(rows, output) : pipeline(rows, process.stdout, { end: false }));
    } catch (error) {
      // The reader has all it wants, as in `export | head`.
      if (errorCode(error) === 'EPIPE') return;
      throw explainFileError(error, `write ${output ?? 'the output'}`);
    } finally {
      rows.destroy();
    }
  });
}
