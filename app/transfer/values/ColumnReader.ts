import { msg } from '../../messages/Message.js';
import { readMoment } from '../../types/moment.js';
import { Exact, ValueError } from '../../types/PropertyType.js';
import { type Cell, Literal, NULL_MARK } from '../Cell.js';
import { checkWellFormed } from './checkWellFormed.js';
import { DateSpelling } from './DateSpelling.js';
import type { FileField } from './FileField.js';
import { type FileMarks, NumberSpelling } from './NumberSpelling.js';
import type { Ask, Spelling } from './Spelling.js';
import { YesNoSpelling } from './YesNoSpelling.js';

export interface ReadOptions {
  /** Tidies text that would be kept to the letter. */
  tidy?: boolean | undefined;
  /** Stores a value that its type does not accept as the text that it is. */
  keepMisfits?: boolean | undefined;
}

const SUSPECT = /^\s|\s$|[\u00a0\u202f]|[\u0300-\u036f]/;
const SHORTENED = /^-?\d(?:[.,](\d+))?e\+?(\d+)$/i;

function tidy(text: string): string {
  return text
    .trim()
    .replace(/[\u00a0\u202f]/g, ' ')
    .normalize();
}

/** Turns one column's cells into a model's values: first `observe` them all, then `settle`, then `read`. */
export class ColumnReader {
  /** The first line with text that `tidy` would change. */
  untidyLine: number | undefined;
  readonly #spelling: Spelling | undefined;
  readonly #whole: boolean = false;
  readonly #binary: boolean = false;
  readonly #percent: boolean = false;

  constructor(
    readonly field: FileField,
    marks: FileMarks,
    private readonly options: ReadOptions = {},
  ) {
    const { kind } = field.type;
    if (kind === 'number') {
      // Types are asked what they accept, so that a project's own are read as well as the built-in ones.
      this.#whole = this.#attempt('0.5') === undefined;
      this.#binary = this.#attempt('0.5') === 0.5;
      this.#percent = this.#attempt('1%') !== undefined;
      this.#spelling = new NumberSpelling(marks, this.#whole);
    } else if (kind === 'date' || kind === 'datetime') this.#spelling = new DateSpelling();
    else if (kind === 'bool') this.#spelling = new YesNoSpelling();
  }

  observe(cell: Cell, line: number): void {
    if (!cell) return;
    const text = typeof cell === 'string' ? cell : cell.text;
    if (!this.#spelling) {
      const untidy = this.field.type.textual && !this.untidyLine && SUSPECT.test(text) && tidy(text) !== text;
      if (untidy && !this.options.tidy) this.untidyLine = line;
    } else if (typeof cell === 'string') this.#spelling.observe(text, line);
    else if (cell.kind === 'text' || this.field.type.kind !== 'number') this.#spelling.observe(text.trim(), line);
  }

  settle(ask: Ask): void {
    this.#spelling?.settle(ask);
  }

  /** Null for an empty cell and undefined for a missing one. Throws a ValueError. */
  read(cell: Cell): unknown {
    if (cell === null || cell === undefined) return cell;
    if (cell === NULL_MARK) return null;
    if (cell instanceof Literal && cell.kind === 'error') {
      throw new ValueError(
        cell.text === '='
          ? msg('This formula was saved without its result. Open the workbook in a spreadsheet and save it.')
          : msg('This formula gives the error {error}.', { error: cell.text }),
      );
    }
    checkWellFormed(typeof cell === 'string' ? cell : cell.text);
    try {
      return this.field.type.kind === 'text' ? this.#readText(cell) : this.#readValue(cell);
    } catch (error) {
      if (!(error instanceof ValueError) || !this.options.keepMisfits) throw error;
      return new Exact(typeof cell === 'string' ? cell : cell.text);
    }
  }

  #readText(cell: string | Literal): unknown {
    const { type, context } = this.field;
    const written = typeof cell === 'string' ? cell : cell.shown;
    const text = this.options.tidy ? tidy(written) : written;
    if (text === '' && !type.textual && !context.options.some((option) => option.value === '')) return null;
    // Where a column holds both numbers and text, what the file marks as text stays text.
    const isText = cell instanceof Literal && (cell.kind === 'text' || cell.shown !== cell.text);
    return type.parse(text, isText ? { ...context, like: text } : context);
  }

  #readValue(cell: string | Literal): unknown {
    const { type, context } = this.field;
    const written = typeof cell === 'string' ? cell : cell.text;
    if (type.kind === 'bytes') return type.parse(written, context);
    const text = written.trim();
    if (type.kind === 'json') return text ? type.parse(written, context) : null;
    if (text === '' || (text.length === 4 && text.toLowerCase() === 'null')) return null;
    if (type.kind === 'number') return this.#readNumber(cell, text);
    const plain = this.#spelling?.rewrite(text) ?? text;
    // Parsing would respell a datetime that is already fit to store, and an export would not come back the same.
    const kept = type.kind === 'datetime' && readMoment(plain) ? type.load(plain, context) : undefined;
    return kept ?? type.parse(plain, context);
  }

  #readNumber(cell: string | Literal, text: string): unknown {
    const { type, context } = this.field;
    const kind = typeof cell === 'string' ? 'text' : cell.kind;
    if (this.#whole && kind !== 'number') checkNotShortened(text);
    if (kind === 'percent' && this.#percent && cell instanceof Literal) return type.parse(cell.shown, context);
    if (kind === 'float' || kind === 'percent') {
      // A spreadsheet works to 15 digits. The rest is the noise of binary fractions, as in 0.30000000000000004.
      const exact = this.#binary || !text.includes('.');
      return type.parse(exact ? text : String(Number(Number(text).toPrecision(15))), context);
    }
    const plain = kind === 'text' ? (this.#spelling?.rewrite(text) ?? text) : text;
    return type.parse(
      /\p{Sc}/u.test(plain) && /\d/.test(plain) ? plain.replace(context.locale.currencySign, '') : plain,
      context,
    );
  }

  #attempt(text: string): unknown {
    try {
      return this.field.type.parse(text, this.field.context);
    } catch (error) {
      if (error instanceof ValueError) return undefined;
      throw error;
    }
  }
}

/** A spreadsheet saves a long whole number, such as a barcode, as 4.00638E+12. */
function checkNotShortened(text: string): void {
  const [, fraction = '', exponent = 0] = SHORTENED.exec(text) ?? [];
  if (Number(exponent) < 11 || fraction.length >= Number(exponent)) return;
  throw new ValueError(
    msg('A spreadsheet has shortened this number, and its last digits are lost. Format the column as text there.'),
  );
}
