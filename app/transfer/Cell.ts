/** A value whose file says what it is, so that no spelling has to be guessed. */
export class Literal {
  constructor(
    /**
     * `text` is kept to the letter. `number` has a decimal point and exact digits; `float` and `percent` are a
     * spreadsheet's binary numbers. `moment` is an ISO date or time. `error` is a formula that has no result.
     */
    readonly kind: 'text' | 'number' | 'float' | 'percent' | 'bool' | 'moment' | 'json' | 'error',
    readonly text: string,
    /** What a spreadsheet shows, where that says more than the value does: 00420 for 420. */
    readonly shown: string = text,
  ) {}
}

/** A string is text as a person typed it. Null is an empty cell, and undefined a key that a JSON object lacks. */
export type Cell = string | Literal | null | undefined;

export interface FileRow {
  /** Where the row starts in a text file, or its number in a sheet. */
  line: number;
  cells: Cell[];
}

/** What the writers are given. Unlike in a `Cell`, a string here is exact. */
export type Value = null | string | number | bigint | boolean | Literal;

export type Batches<T> = AsyncIterable<readonly T[]>;

export type Writer = (names: readonly string[], rows: Batches<Value[]>, options: WriteOptions) => Chunks;
export type Chunks = AsyncGenerator<string | Buffer>;

export interface WriteOptions {
  /** The sheet's name. */
  title: string;
  /** Whether a CSV file starts with a byte-order mark, without which Excel takes it for a legacy encoding. */
  bom: boolean;
}

/** Stands for NULL where an empty cell will not do: a row of nothing but empty cells is not a row. */
export const NULL_MARK = '\\N';

export function cellText(cell: Cell): string {
  return cell instanceof Literal ? cell.shown : (cell ?? '');
}

export function isBlank({ cells }: FileRow): boolean {
  return cells.every((cell) => cell === null || cell === undefined);
}

/** Text as a person typed it, less what they cannot see: spaces around it, and accents stored apart. */
export function typedCell(text: string): string | null {
  const trimmed = text.trim();
  return /[^\0-\u02ff]/.test(trimmed) ? trimmed.normalize() : trimmed || null;
}

/** A spreadsheet's name for the column at `index`: A, B, … AA. */
export function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}
