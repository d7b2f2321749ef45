import { stateOf } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { same } from '../../model/write/changes.js';
import { Exact } from '../../types/PropertyType.js';
import { cellText } from '../Cell.js';
import { compactJson } from '../json/compactJson.js';
import { clip, type SampleRow } from './ImportReport.js';
import { meaning } from './meaning.js';
import type { Plan } from './planImport.js';
import type { ReadRow } from './readRow.js';

/** A spreadsheet drops the quotes of `""`, so in a text column that cannot be NULL an empty cell is empty text. */
function emptyValue(field: Field): '' | null {
  return field.type.textual && !field.nullable ? '' : null;
}

/** An empty cell is NULL or, where the column takes none, its default. */
export function valuesToAdd({ columns }: Plan, { values, postponed }: ReadRow): Record<string, unknown> {
  const added: Record<string, unknown> = {};
  for (const [at, column] of columns.entries()) {
    const { field } = column;
    const value = values[at];
    if (value !== null) added[field.name] = postponed.includes(column) ? null : value;
    else if (!field.column?.autoKey && (field.nullable || !field.hasDefault)) added[field.name] = emptyValue(field);
  }
  return added;
}

function isSame(field: Field, record: AnyRecord, value: unknown): boolean {
  const stored = field.storedIn(record);
  if (!(value instanceof Exact)) return same(meaning(field, value), meaning(field, field.valueIn(record)));
  if (stateOf(record).misfits?.includes(field)) return String(value.stored) === String(stored);
  // JSON is compared as text, since parsing it rounds numbers. Only the spacing between its tokens does not count.
  if (field.type.kind === 'json' && stored !== null && field.fit(value.stored) !== undefined) {
    return compactJson(String(value.stored)) === compactJson(String(stored));
  }
  if (stored === null) return value.stored === null;
  return same(field.load(value.stored), field.load(stored));
}

/** Puts the row's values into the stored record where they differ, and names those fields. */
export function applyRow({ columns }: Plan, { values }: ReadRow, record: AnyRecord): Field[] {
  return columns.flatMap(({ field }, at) => {
    const given = values[at];
    const keeps = given === undefined || ((field.type.secret || field.column?.autoKey) && !given);
    const value = given ?? emptyValue(field);
    if (keeps || isSame(field, record, value)) return [];
    record[field.name] = value;
    return [field];
  });
}

export function sampleCells({ columns }: Plan, row: ReadRow, changed: readonly Field[]): SampleRow['cells'] {
  return columns.map(({ field, parents, index }, at) => {
    const value = row.values[at];
    const shown = (): string | null => {
      if (value === null) return field.nullable && !field.column?.autoKey ? null : '';
      if (parents || value === undefined) return cellText(row.cells[index]);
      if (value instanceof Exact) return field.type.secret ? '' : field.showStored(value.stored).text;
      return field.type.format(value, field.context, null);
    };
    const text = shown();
    return { text: text && clip(text), changed: changed.includes(field) };
  });
}
