import { msg } from '../../messages/Message.js';
import { type Cell, type FileRow, Literal, typedCell } from '../Cell.js';
import { checkColumnCount, checkRowLength, FileError } from '../limits.js';
import { countLineEnds } from '../text/decodeFile.js';
import { unguardFormula } from './formulaGuard.js';

const [LF, CR, SPACE, QUOTE] = [10, 13, 32, 34];

/**
 * Splits CSV text into rows. An import has to know which fields were quoted, to tell the empty string from NULL, and
 * csv-parse takes ten times as long when asked for that.
 */
export class CsvParser {
  readonly #delimiter: number;
  #text = '';
  #at = 0;
  #line = 1;
  #retryAt = 0;

  constructor(delimiter: string) {
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** The rows that `chunk` completes. */
  write(chunk: string): FileRow[] {
    this.#text += chunk;
    if (this.#text.length < this.#retryAt) return [];
    const rows = this.#rows(false);
    checkRowLength(this.#text.length, this.#line);
    // An unfinished row is parsed again from its start. Waiting until it has doubled keeps that linear.
    this.#retryAt = this.#text.length * 2;
    return rows;
  }

  end(): FileRow[] {
    return this.#rows(true);
  }

  #rows(last: boolean): FileRow[] {
    const rows: FileRow[] = [];
    this.#at = 0;
    while (this.#at < this.#text.length) {
      const row = this.#row(last);
      if (!row) break;
      rows.push(row);
    }
    this.#text = this.#text.slice(this.#at);
    return rows;
  }

  /** Null, with nothing consumed, where the row may go on in the next chunk. */
  #row(last: boolean): FileRow | null {
    const text = this.#text;
    const cells: Cell[] = [];
    let at = this.#at;
    let line = this.#line;
    for (;;) {
      while (text.charCodeAt(at) === SPACE) at++;
      const quoted = text.charCodeAt(at) === QUOTE;
      const close = quoted ? closingQuote(text, at) : at;
      if (close < 0 && last) throw new FileError(msg('The quote that opens on line {line} is not closed.', { line }));
      const end = close < 0 ? text.length : this.#fieldEnd(close);
      if (end === text.length && !last) return null;
      if (quoted) {
        const inner = text.slice(at + 1, close);
        const lineEnds = countLineEnds(inner);
        const stray = text.slice(close + 1, end).trim() !== '';
        // Within one line, "Big" Al is text that happens to start with a quote. Across lines, rows would be swallowed.
        if (stray && (lineEnds > 0 || inner.includes(String.fromCharCode(this.#delimiter)))) {
          throw new FileError(msg('The quotes on line {line} do not pair up. Within quotes, write " as "".', { line }));
        }
        line += lineEnds;
        cells.push(
          stray ? typedCell(text.slice(at, end)) : new Literal('text', unguardFormula(inner.replaceAll('""', '"'))),
        );
      } else {
        const typed = typedCell(text.slice(at, end));
        cells.push(typed && unguardFormula(typed));
      }
      checkColumnCount(cells.length, line);
      at = end + 1;
      if (text.charCodeAt(end) === this.#delimiter) continue;
      const row = { line: this.#line, cells };
      this.#at = text.charCodeAt(end) === CR && text.charCodeAt(at) === LF ? at + 1 : at;
      this.#line = line + 1;
      return row;
    }
  }

  #fieldEnd(from: number): number {
    const text = this.#text;
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === this.#delimiter || code === LF || code === CR) return at;
    }
    return text.length;
  }
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}
