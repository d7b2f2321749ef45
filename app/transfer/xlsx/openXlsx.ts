import { msg, verbatim } from '../../messages/Message.js';
import { type FileRow, isBlank } from '../Cell.js';
import { findHeader, HEADER_ROWS, type Header, rowsBelow } from '../findHeader.js';
import { FileError } from '../limits.js';
import { OpenQuestion } from '../Question.js';
import type { Source, SourceOptions } from '../Source.js';
import { Archive } from './Archive.js';
import { readWorkbook, type Sheet, type Workbook } from './readWorkbook.js';
import { SheetListener } from './SheetListener.js';

interface Candidate {
  sheet: Sheet;
  header: Header;
}

async function firstRows(archive: Archive, book: Workbook, sheet: Sheet, line = 0): Promise<FileRow[]> {
  const listener = new SheetListener(book);
  const rows: FileRow[] = [];
  for await (const _ of archive.stream(sheet.part, listener)) {
    rows.push(...listener.take().filter((row) => !isBlank(row)));
    if (rows.length >= Math.max(HEADER_ROWS, Math.min(line, 10_000))) break;
  }
  return rows;
}

/** The sheet that was asked for, or else the visible one whose headings name the most columns. */
async function chooseSheet(archive: Archive, book: Workbook, options: SourceOptions): Promise<Candidate> {
  const name = options.answers?.get('sheet');
  const sheets = book.sheets.filter((sheet) =>
    name ? sheet.name.toLowerCase() === name.toLowerCase() : !sheet.hidden,
  );
  if (name && sheets.length === 0) {
    const names = book.sheets.map((sheet) => sheet.name).join(', ');
    throw new FileError(msg('The workbook has no sheet “{name}”. It has: {names}.', { name, names }));
  }
  const candidates: Candidate[] = [];
  for (const sheet of sheets) {
    const header = findHeader(await firstRows(archive, book, sheet, options.headerLine), options);
    if (header) candidates.push({ sheet, header });
  }
  const most = Math.max(...candidates.map(({ header }) => header.known));
  const [best, ...rivals] = candidates.filter(({ header }) => header.known === most);
  if (!best) throw new FileError(msg('No row of headings was found in the file.'));
  if (rivals.length > 0) {
    throw new OpenQuestion({
      topic: 'sheet',
      text: msg('Several sheets could hold the rows. Which should be imported?'),
      choices: [best, ...rivals].map(({ sheet }) => ({ value: sheet.name, label: verbatim(sheet.name) })),
    });
  }
  const others = candidates.filter((one) => one !== best).map(({ sheet }) => `“${sheet.name}”`);
  if (others.length > 0) {
    const values = { name: best.sheet.name, others: others.join(', ') };
    best.header.notes.unshift(msg('Only the sheet “{name}” is read, not {others}.', values));
  }
  return best;
}

async function* readRows(
  path: string,
  book: Workbook,
  sheet: Sheet,
  onRead?: (share: number) => void,
): AsyncGenerator<FileRow[]> {
  const archive = await Archive.open(path);
  try {
    const listener = new SheetListener(book);
    for await (const share of archive.stream(sheet.part, listener)) {
      onRead?.(share);
      yield listener.take();
    }
  } finally {
    archive.close();
  }
}

export async function openXlsx(path: string, options: SourceOptions): Promise<Source> {
  const archive = await Archive.open(path);
  try {
    const book = await readWorkbook(archive);
    const { sheet, header } = await chooseSheet(archive, book, options);
    return {
      format: 'xlsx',
      sheet: sheet.name,
      sheets: book.sheets.map(({ name }) => name),
      headerLine: header.line,
      headings: header.headings,
      notes: header.notes,
      rows: (onRead) => rowsBelow(header.line, readRows(path, book, sheet, onRead)),
    };
  } finally {
    archive.close();
  }
}
