import { PREVIEW_LENGTH } from '../../db/Engine.js';
import type { Stored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { QueryError } from '../errors.js';
import { decodeValues, encodeValues } from '../keys.js';
import type { Term } from './order.js';
import { keyValue } from './Scope.js';

/** A place in a list: `skip` rows beyond the row that has `values`, or beyond the list's end if there are none. */
export interface Cursor {
  backwards: boolean;
  values: Stored[] | null;
  /** -1 starts at that row itself. */
  skip: number;
  /** How many rows come before the page, for its label. */
  offset: number | null;
}

export function encodeCursor({ backwards, values, skip, offset }: Cursor): string {
  return `${backwards ? 'b' : 'a'}${offset ?? ''}.${skip || ''}${values ? `.${encodeValues(values)}` : ''}`;
}

export function decodeCursor(text: string, terms: readonly Term[]): Cursor {
  const [, direction, offset, skip, encoded] = /^([ab])(\d{0,12})\.(-1|\d{0,12})(?:\.(.+))?$/.exec(text) ?? [];
  const values = encoded === undefined ? null : decodeValues(encoded);
  const fits = (value: Stored, at: number): boolean => {
    const field = terms[at]?.field;
    return value === null || !field || keyValue(field, value) !== null;
  };
  if (!direction || (encoded !== undefined && !(values?.length === terms.length && values.every(fits)))) {
    throw new QueryError(msg('The parameter “cursor” does not belong to this list. Start from its first page.'));
  }
  return { backwards: direction === 'b', values, skip: Number(skip), offset: offset ? Number(offset) : null };
}

/** The record's place in the order. Null where a value was cut short, came back damaged, or is too long for a URL. */
export function placeOf(record: BreadModel, terms: readonly Term[]): Stored[] | null {
  const { preview, rowId } = stateOf(record);
  const values = terms.map(({ field }) => (field ? field.storedIn(record) : rowId));
  const whole = (value: Stored, at: number): boolean => {
    const field = terms[at]?.field;
    if (typeof value === 'string') return value.length < PREVIEW_LENGTH && !/[\uFFFD\0]/.test(value);
    if (!Buffer.isBuffer(value)) return true;
    return value.length < PREVIEW_LENGTH && !(preview && field?.mapping.isPreviewed(field));
  };
  return values.every(whole) && encodeValues(values).length < 2000 ? values : null;
}
