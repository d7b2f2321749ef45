import { type Message, msg } from '../messages/Message.js';
import { type Batches, cellText, type FileRow, isBlank } from './Cell.js';
import type { SourceOptions } from './Source.js';

/** How far down the headings are looked for. */
export const HEADER_ROWS = 50;

export interface Header {
  line: number;
  headings: string[];
  /** How many different headings name a column of the table. */
  known: number;
  filled: number;
  notes: Message[];
}

/** The first row that names the most columns or, where none names any, the first of the fullest. */
export function findHeader(rows: readonly FileRow[], { isKnown, headerLine }: SourceOptions): Header | undefined {
  const filled = rows.filter((row) => !isBlank(row));
  const candidates = headerLine ? filled.filter((row) => row.line === headerLine) : filled.slice(0, HEADER_ROWS);
  const [best] = candidates
    .map(({ line, cells }): Header => {
      const headings = Array.from(cells, (cell) => cellText(cell));
      const named = headings.filter((heading) => heading.trim());
      return { line, headings, known: new Set(named.filter(isKnown)).size, filled: named.length, notes: [] };
    })
    .sort((a, b) => b.known - a.known || (a.known ? 0 : b.filled - a.filled));
  const count = filled.filter((row) => best && row.line < best.line).length;
  if (best && count > 0) {
    best.notes.push(
      msg(
        'The headings are on line {line}. The row above them is left out.|The headings are on line {line}. The {count} rows above them are left out.',
        { line: best.line, count },
      ),
    );
  }
  return best;
}

export async function* rowsBelow(line: number, batches: Batches<FileRow>): AsyncGenerator<FileRow[]> {
  for await (const batch of batches) yield batch.filter((row) => row.line > line && !isBlank(row));
}
