import { open } from 'node:fs/promises';
import { msg } from '../messages/Message.js';
import { openCsv } from './csv/openCsv.js';
import { formatOfName } from './formats.js';
import { openJson } from './json/openJson.js';
import { FileError, fileTooLarge, LIMITS } from './limits.js';
import type { Source, SourceOptions } from './Source.js';
import { createDecoder } from './text/decodeFile.js';
import { detectEncoding } from './text/detectEncoding.js';

const HEAD_BYTES = 128 * 1024;
const ZIP = '504b0304';
/** The container of Excel 97–2003 files, and of any workbook that has a password. */
const COMPOUND = 'd0cf11e0';
const NOT_TEXT = ['%PDF', '\x89PNG', '\x1f\x8b', '\xff\xd8\xff', 'SQLite format', 'PK\x03\x04'];
const STARTS_AS_JSON = /^\s*(\[\s*(\{|\]\s*$)|\{\s*["}])/;

async function readHead(path: string, limit: number): Promise<{ bytes: Buffer; size: number }> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    if (size > limit) throw fileTooLarge(limit);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return { bytes: buffer.subarray(0, bytesRead), size };
  } finally {
    await file.close();
  }
}

/** Finds a file's format, encoding and headings. What the file holds counts for more than what it is called. */
export async function openSource(path: string, options: SourceOptions): Promise<Source> {
  const { bytes, size } = await readHead(path, options.maxBytes ?? LIMITS.fileBytes);
  const signature = bytes.toString('hex', 0, 4);
  if (signature === COMPOUND) {
    throw new FileError(msg('This is an old .xls workbook, or one with a password. Save it as .xlsx, with none.'));
  }
  if (options.format ? options.format === 'xlsx' : signature === ZIP) {
    return (await import('./xlsx/openXlsx.js')).openXlsx(path, options);
  }
  if (NOT_TEXT.some((start) => bytes.toString('latin1', 0, start.length) === start)) {
    throw new FileError(msg('This is not a text file. Give a CSV, XLSX, JSON or JSON Lines file.'));
  }
  const encoding = await detectEncoding(path, bytes, options.answers?.get('encoding'));
  const head = (await createDecoder(encoding.name)).write(bytes);
  if (size <= HEAD_BYTES && !head.trim()) throw new FileError(msg('The file is empty.'));
  const format = options.format ?? (STARTS_AS_JSON.test(head) ? 'json' : formatOfName(options.name ?? path));
  const file = { path, size, encoding: encoding.name, head };
  const source = format === 'json' || format === 'jsonl' ? await openJson(file, options) : openCsv(file, options);
  return { ...source, encoding: encoding.name, notes: [...(encoding.note ? [encoding.note] : []), ...source.notes] };
}
