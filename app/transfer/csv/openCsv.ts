import { msg } from '../../messages/Message.js';
import type { FileRow } from '../Cell.js';
import { findHeader, rowsBelow } from '../findHeader.js';
import { FileError } from '../limits.js';
import type { Source, SourceOptions, TextFile } from '../Source.js';
import { decodeFile } from '../text/decodeFile.js';
import { CsvParser } from './CsvParser.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n]|$)/i;

/** Text copied from a chat or a README comes with a fence around it. */
function isData({ cells }: FileRow): boolean {
  return !(cells.length === 1 && typeof cells[0] === 'string' && /^```\w*$/.test(cells[0]));
}

async function* readRows(
  file: TextFile,
  delimiter: string,
  onRead?: (share: number) => void,
): AsyncGenerator<FileRow[]> {
  const parser = new CsvParser(delimiter);
  for await (const text of decodeFile(file.path, file.encoding, (bytes) => onRead?.(bytes / file.size))) {
    yield parser.write(text).filter(isData);
  }
  yield parser.end().filter(isData);
}

/** The rows up to the first fault, which with the wrong delimiter may be no fault of the file's. */
function firstRows(head: string, delimiter: string): { rows: FileRow[]; fault?: FileError } {
  const parser = new CsvParser(delimiter);
  const rows: FileRow[] = [];
  try {
    for (const line of `${head}\n`.match(/[^\r\n]*(?:\r\n?|\n)/g) ?? []) rows.push(...parser.write(line));
    rows.push(...parser.end());
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return { rows, fault: error };
  }
  return { rows };
}

export function openCsv(file: TextFile, options: SourceOptions): Source {
  const given = options.delimiter ?? SEP_LINE.exec(file.head)?.[1];
  if (given !== undefined && !/^[^"\r\n ]$/.test(given)) {
    throw new FileError(msg('The delimiter must be one character, and not a quote or a space.'));
  }
  const head = file.head.replace(SEP_LINE, '');
  const layouts = (given ? [given] : DELIMITERS).map((delimiter) => {
    const { rows, fault } = firstRows(head, delimiter);
    return { delimiter, fault, header: findHeader(rows.filter(isData), options) };
  });
  const [{ delimiter, header, fault } = {}] = layouts.sort(
    ({ header: a }, { header: b }) => (b?.known ?? -1) - (a?.known ?? -1) || (b?.filled ?? 0) - (a?.filled ?? 0),
  );
  if (!delimiter || !header) throw fault ?? new FileError(msg('No row of headings was found in the file.'));
  return {
    format: 'csv',
    delimiter,
    headerLine: header.line,
    headings: header.headings,
    notes: header.notes,
    rows: (onRead) => rowsBelow(header.line, readRows(file, delimiter, onRead)),
  };
}
