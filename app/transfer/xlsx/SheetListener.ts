import { type Cell, type FileRow, Literal, typedCell } from '../Cell.js';
import { checkColumnCount, checkRowLength } from '../limits.js';
import type { Attributes, XmlListener } from './Archive.js';
import { unescapeText } from './escapeText.js';
import type { CellStyle } from './numberFormat.js';
import type { Workbook } from './readWorkbook.js';
import { type DateSystem, fromSerial, timeFromSerial } from './serialDate.js';

function columnOf(place: string): number {
  let column = 0;
  for (let at = 0; place.charCodeAt(at) >= 65; at++) column = column * 26 + place.charCodeAt(at) - 64;
  return column - 1;
}

function numberCell(raw: string, style: CellStyle, system: DateSystem): Cell {
  const number = Number(raw);
  if (!Number.isFinite(number)) return typedCell(raw);
  if (style === 'date' || style === 'datetime' || style === 'time' || style === 'duration') {
    const isTime = number >= 0 && number < 1 && (!style.startsWith('date') || system === 1900);
    const text = isTime ? timeFromSerial(number) : style === 'duration' ? null : fromSerial(number, system);
    if (text) return new Literal('moment', style === 'datetime' && text.length === 10 ? `${text} 00:00:00` : text);
  }
  // A spreadsheet keeps 15 digits. Written out, a longer number would end in zeros that look exact.
  const text = /^-?\d+$/.test(raw) || Math.abs(number) >= 1e15 ? raw : String(number);
  if (style === 'percent') return new Literal('percent', text, `${Number((number * 100).toPrecision(15))}%`);
  return new Literal('float', text, typeof style === 'number' && /^\d+$/.test(text) ? text.padStart(style, '0') : text);
}

/** Gathers a sheet's rows as its XML streams by. A formula gives the result that was saved with it. */
export class SheetListener implements XmlListener {
  #rows: FileRow[] = [];
  #row: FileRow = { line: 0, cells: [] };
  #column = -1;
  #cell: Attributes = {};
  #value: string | null = null;
  #formula = false;
  #inValue = false;
  #phonetic = false;

  constructor(private readonly book: Workbook) {}

  /** The rows that have been completed since the last call. */
  take(): FileRow[] {
    return this.#rows.splice(0);
  }

  open(name: string, attributes: Attributes): void {
    if (name === 'c') {
      this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
      this.#cell = attributes;
      this.#value = null;
      this.#formula = false;
    } else if (name === 'v' || (name === 't' && !this.#phonetic)) {
      this.#inValue = true;
      this.#value ??= '';
    } else if (name === 'row') {
      this.#row = { line: Number(attributes.r) || this.#row.line + 1, cells: [] };
      this.#column = -1;
    } else if (name === 'f') this.#formula = true;
    else if (name === 'rPh') this.#phonetic = true;
  }

  text(text: string): void {
    if (!this.#inValue) return;
    this.#value += text;
    checkRowLength(this.#value?.length ?? 0, this.#row.line);
  }

  close(name: string): void {
    this.#inValue = false;
    if (name === 'row') this.#rows.push(this.#row);
    else if (name === 'rPh') this.#phonetic = false;
    else if (name === 'c') {
      const cell = this.#read();
      if (cell === null) return;
      const { cells, line } = this.#row;
      checkColumnCount(this.#column + 1, line);
      while (cells.length < this.#column) cells.push(null);
      cells[this.#column] = cell;
    }
  }

  #read(): Cell {
    const { t: type = 'n', s = 0 } = this.#cell;
    const value = this.#value;
    const style = this.book.styles[Number(s)] ?? 'general';
    if (value === null || (value === '' && type !== 'inlineStr' && type !== 'str')) {
      return this.#formula ? new Literal('error', '=') : null;
    }
    if (type === 'n') return numberCell(value.trim(), style, this.book.dateSystem);
    if (type === 'b') return new Literal('bool', String(value === '1' || value === 'true'));
    if (type === 'e') return new Literal('error', value);
    if (type === 'd') return new Literal('moment', value.replace(/(T00:00:00(\.0+)?)?Z?$/, '').replace('T', ' '));
    const text = type === 's' ? this.book.strings[Number(value)] : unescapeText(value);
    if (text === undefined) throw new Error(`the text of ${this.#cell.r ?? 'a cell'} is missing`);
    // The Text format is to a sheet what quotes are to CSV.
    return style === 'text' ? new Literal('text', text) : typedCell(text);
  }
}
