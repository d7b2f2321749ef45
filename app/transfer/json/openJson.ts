import { msg } from '../../messages/Message.js';
import type { Cell, FileRow } from '../Cell.js';
import { checkColumnCount, FileError } from '../limits.js';
import type { Source, SourceOptions, TextFile } from '../Source.js';
import { countLineEnds, decodeFile } from '../text/decodeFile.js';
import { type JsonRow, JsonSplitter } from './JsonSplitter.js';
import { objectMembers } from './objectMembers.js';
import { valueEnd } from './valueEnd.js';

/** An outer object whose first array holds the rows, as APIs answer. */
const WRAPPER = /^\s*\{[^[]*?"(data|rows|records|items|results)"\s*:\s*(?=\[)/;
/** Within a wrapper, the key of an object or of the array. */
const HOLDER = /"([^"]*)"\s*:\s*(?:\{|$)/g;

function parseRow({ line, text }: JsonRow): object {
  try {
    return JSON.parse(text);
  } catch (error) {
    const [detail = '', position] = String(error instanceof Error && error.message).split(/ in JSON at position (\d+)/);
    const values = { line: line + countLineEnds(text.slice(0, Number(position ?? 0))), detail };
    throw new FileError(msg('The JSON at line {line} is not valid: {detail}.', values));
  }
}

function toRow({ line, text }: JsonRow, columns: ReadonlyMap<string, number>): FileRow {
  const cells = new Array<Cell>(columns.size).fill(undefined);
  for (const [key, cell] of objectMembers(text)) {
    const column = columns.get(key);
    if (column === undefined) throw new FileError(msg('The file changed while it was being read.'));
    if (cells[column] !== undefined)
      throw new FileError(msg('The object at line {line} has “{key}” twice.', { line, key }));
    cells[column] = cell;
  }
  return { line, cells };
}

/** The headings are the keys of all the objects, so the file is read once here, which also checks it. */
export async function openJson(file: TextFile, options: SourceOptions): Promise<Source> {
  const [wrapper = '', wrapperKey = ''] = WRAPPER.exec(file.head) ?? [];
  const firstEnd = valueEnd(file.head, file.head.search(/\S/));
  const isLines = firstEnd > 0 && /^\s*\{/.test(file.head.slice(firstEnd));
  // An array that is a column's value, or lies within one, is part of a row.
  const inColumn = [...wrapper.matchAll(HOLDER)].some(([, key = '']) => options.isKnown(key));
  const arrayAt = isLines || inColumn ? 0 : wrapper.length;

  async function* objects(onRead?: (share: number) => void): AsyncGenerator<JsonRow[]> {
    const splitter = new JsonSplitter(arrayAt);
    for await (const text of decodeFile(file.path, file.encoding, (bytes) => onRead?.(bytes / file.size))) {
      yield splitter.write(text);
    }
    yield splitter.end();
  }

  const columns = new Map<string, number>();
  for await (const batch of objects()) {
    for (const row of batch) {
      for (const key of Object.keys(parseRow(row))) if (!columns.has(key)) columns.set(key, columns.size);
      checkColumnCount(columns.size, row.line);
    }
  }
  return {
    format: arrayAt || /^\s*\[/.test(file.head) ? 'json' : 'jsonl',
    headings: [...columns.keys()],
    notes: arrayAt
      ? [msg('The rows were taken from “{key}”. The rest of the file is left out.', { key: wrapperKey })]
      : [],
    async *rows(onRead) {
      for await (const batch of objects(onRead)) yield batch.map((row) => toRow(row, columns));
    },
  };
}
