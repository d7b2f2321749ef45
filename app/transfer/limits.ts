import { BreadError } from '../messages/BreadError.js';
import { msg } from '../messages/Message.js';

export const MEGABYTE = 1_000_000;

export const LIMITS = {
  fileBytes: 250 * MEGABYTE,
  unpackedBytes: 1000 * MEGABYTE,
  /** A workbook's shared text and styles, which have to be held in memory. */
  sharedBytes: 150 * MEGABYTE,
  rowCharacters: 50 * MEGABYTE,
  columns: 2000,
  /** Excel's own limit, less the row of headings. */
  sheetRows: 1_048_575,
  /** What the downloads of one process may together keep on disk for their readers. */
  spooledBytes: 1000 * MEGABYTE,
  /** An import stops looking after this many errors. */
  problems: 500,
  /** The most rows among which a title is looked for. */
  titles: 500_000,
} as const;

/** A file that cannot be read or written at all, as opposed to one with bad rows. */
export class FileError extends BreadError {}

export function fileTooLarge(limit: number): FileError {
  return new FileError(
    msg('The file is larger than the limit of {limit} MB. Split it into smaller files.', { limit: limit / MEGABYTE }),
  );
}

export function tooManyRows(): FileError {
  return new FileError(
    msg('A sheet holds at most {limit} rows. Export fewer, or as CSV.', { limit: LIMITS.sheetRows }),
  );
}

export function checkRowLength(characters: number, line: number): void {
  if (characters <= LIMITS.rowCharacters) return;
  const values = { line, limit: LIMITS.rowCharacters / MEGABYTE };
  throw new FileError(msg('The row at line {line} is over the limit of {limit} MB. Is a quote not closed?', values));
}

export function checkColumnCount(columns: number, line: number): void {
  if (columns <= LIMITS.columns) return;
  throw new FileError(msg('Line {line} has more than {limit} columns.', { line, limit: LIMITS.columns }));
}
