import { type Message, msg } from '../../messages/Message.js';
import type { Field } from '../../model/mapping/Field.js';
import { ValueError } from '../../types/PropertyType.js';
import { cellText, type FileRow } from '../Cell.js';
import { clip, type ImportProblem } from './ImportReport.js';
import { MissingParent } from './ParentFinder.js';
import type { Plan, PlannedColumn } from './planImport.js';

/** A row whose cells have been read. */
export interface ReadRow extends FileRow {
  /** By the plan's columns: null for an empty cell, and undefined for a missing or a bad one. */
  values: unknown[];
  problems: ImportProblem[];
  /** References to rows of the same table that may come later in the file. */
  postponed: PlannedColumn[];
}

export function problemAt(row: FileRow, column: PlannedColumn | undefined, reason: Message): ImportProblem {
  const value = column && !column.field.type.secret ? clip(cellText(row.cells[column.index])) : null;
  return { line: row.line, column: column?.heading ?? null, value, reason };
}

/** A row of another length than the headings has a stray delimiter or is cut short, and its values may have moved. */
function lengthProblem({ source }: Plan, { cells }: FileRow): Message | null {
  const { delimiter, headings } = source;
  if (!delimiter || cells.length === headings.length) return null;
  const expected = headings.findLastIndex((heading) => heading !== '') + 1;
  if (cells.length >= expected && cells.slice(headings.length).every((cell) => cellText(cell) === '')) return null;
  const values = { count: cells.length, expected };
  return cells.length < expected
    ? msg(
        'This row has {count} field, and the headings have {expected}.|This row has {count} fields, and the headings have {expected}.',
        values,
      )
    : msg(
        'This row has {count} fields, and the headings have {expected}. Put quotes around a value that holds the delimiter.',
        values,
      );
}

/** `isComing` says whether a row above, which is not written yet, has a value in a field. */
export function readRow(
  plan: Plan,
  { line, cells }: FileRow,
  isComing: (field: Field, key: string) => boolean,
): ReadRow {
  const row: ReadRow = { line, cells, values: [], problems: [], postponed: [] };
  const wrongLength = lengthProblem(plan, row);
  if (wrongLength) return { ...row, problems: [problemAt(row, undefined, wrongLength)] };
  for (const column of plan.columns) {
    const { index, reader, parents } = column;
    let value: unknown;
    try {
      // A sheet leaves out the empty cells at the end of a row.
      const cell = index < cells.length ? cells[index] : null;
      value = parents ? parents.find(cell, isComing) : reader.read(cell);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      const mayCome = error instanceof MissingParent && parents?.isOwnTable;
      if (mayCome && parents.canWait) row.postponed.push(column);
      else if (mayCome && parents.asKey(cells[index]) !== undefined) value = parents.asKey(cells[index]);
      else row.problems.push(problemAt(row, column, error.reason));
    }
    row.values.push(value);
  }
  return row;
}
