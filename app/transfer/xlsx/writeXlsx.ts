import { PassThrough, Readable } from 'node:stream';
import yazl from 'yazl';
import { msg } from '../../messages/Message.js';
import { type Batches, type Chunks, columnLetters, NULL_MARK, type Value, type WriteOptions } from '../Cell.js';
import { FileError, LIMITS, tooManyRows } from '../limits.js';
import { escapeText } from './escapeText.js';
import { toSerial } from './serialDate.js';
import { MAIN, SHEET_PATH, STYLE, workbookParts, XML } from './workbookParts.js';

/** Excel's own limits. */
const MAX_CELL_CHARACTERS = 32_767;
const MAX_DIGITS = 15;

/** A cell that is typed as text is never run as a formula, and needs no apostrophe. */
function textCell(place: string, text: string, style = STYLE.text): string {
  if (text.length > MAX_CELL_CHARACTERS) {
    const values = { place, limit: MAX_CELL_CHARACTERS };
    throw new FileError(
      msg(
        'Cell {place} would be over the {limit} characters that Excel allows. Leave its column out, or export as CSV.',
        values,
      ),
    );
  }
  return `<c r="${place}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;
}

function numberCell(place: string, number: string | number, style?: number): string {
  return `<c r="${place}"${style ? ` s="${style}"` : ''}><v>${number}</v></c>`;
}

/** A spreadsheet would round a number of more than 15 digits, so that goes in as text. */
function exactCell(place: string, digits: string): string {
  if (digits.length < 12) return numberCell(place, digits);
  if (digits.replace(/^[-0.]+|\./g, '').length > MAX_DIGITS) return textCell(place, digits);
  return numberCell(place, digits, digits.includes('.') ? undefined : STYLE.integer);
}

function cell(place: string, value: Value): string {
  if (value === null) return '';
  if (typeof value === 'string') return textCell(place, value);
  if (typeof value === 'boolean') return `<c r="${place}" t="b"><v>${Number(value)}</v></c>`;
  if (typeof value !== 'object') {
    if (typeof value === 'bigint' || Number.isInteger(value)) return exactCell(place, String(value));
    return Number.isFinite(value) ? numberCell(place, value) : textCell(place, String(value));
  }
  if (value.kind === 'number') return exactCell(place, value.text);
  const serial = value.kind === 'moment' ? toSerial(value.text) : null;
  if (serial === null) return textCell(place, value.text);
  return numberCell(place, serial, value.text.length > 10 ? STYLE.datetime : STYLE.date);
}

/** A date in a column that is too narrow shows as ####, so widths follow the first rows. */
function sheetStart(names: readonly string[], first: readonly Value[][]): string {
  const length = (value: Value = null): number => String(typeof value === 'object' ? value?.text : value).length;
  const columns = names.map((name, at) => {
    const width = first.reduce((widest, row) => Math.max(widest, length(row[at])), Math.max(name.length, 10));
    return `<col min="${at + 1}" max="${at + 1}" width="${Math.min(width, 50) + 2}" customWidth="1"/>`;
  });
  const headings = names.map((name, at) => textCell(`${columnLetters(at)}1`, name, STYLE.heading));
  return `${XML}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">\
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>\
<cols>${columns.join('')}</cols><sheetData><row r="1">${headings.join('')}</row>`;
}

async function* sheet(names: readonly string[], rows: Batches<Value[]>): AsyncGenerator<string> {
  const letters = names.map((_, at) => columnLetters(at));
  let line = 1;
  for await (const batch of rows) {
    if (batch.length === 0) continue;
    let xml = line === 1 ? sheetStart(names, batch) : '';
    for (const row of batch) {
      if (line++ > LIMITS.sheetRows) throw tooManyRows();
      const cells = row.reduce<string>((text, value, at) => text + cell(`${letters[at]}${line}`, value), '');
      xml += `<row r="${line}">${cells || textCell(`A${line}`, NULL_MARK, 0)}</row>`;
    }
    yield xml;
  }
  yield `${line === 1 ? sheetStart(names, []) : ''}</sheetData></worksheet>`;
}

export async function* writeXlsx(names: readonly string[], rows: Batches<Value[]>, { title }: WriteOptions): Chunks {
  const parts = sheet(names, rows);
  // A query that fails does so here, before anything is sent.
  const first = await parts.next();
  const xml = Readable.from(parts, { objectMode: false });
  const output = new PassThrough();
  try {
    xml.unshift(first.value);
    xml.on('error', (error) => output.destroy(error));
    const zip = new yazl.ZipFile();
    zip.on('error', (error) => output.destroy(error));
    for (const [path, text] of Object.entries(workbookParts(title))) zip.addBuffer(Buffer.from(XML + text), path);
    zip.addReadStream(xml, SHEET_PATH, { compressionLevel: 3 });
    zip.end();
    yield* zip.outputStream.pipe(output);
  } finally {
    xml.destroy();
    await parts.return(undefined);
  }
}
