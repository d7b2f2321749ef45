// A foreign key travels through selects and filters as text, and has to name the very same record when it comes back.
import type { Stored } from '../../db/values.js';
import { decodeValues, encodeValue } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import { matchKey } from '../../model/read/keyLists.js';
import { Exact, ValueError } from '../../types/PropertyType.js';

const EXACT = '~key:';

function typedText(field: Field, stored: Stored): string {
  return field.toInput(field.load(stored), stored);
}

function survivesTyping(field: Field, stored: Stored): boolean {
  if (typeof stored === 'bigint' && field.type.name === 'int') return true;
  const text = typedText(field, stored);
  // A blank means no record, and browsers change line ends.
  if (text.trim() === '' || /[\r\n\0]/.test(text) || text.startsWith(EXACT)) return false;
  try {
    const value = field.parse(text);
    const back = value instanceof Exact ? value.stored : field.type.store(value, field.context);
    return back instanceof Promise || matchKey([back]) === matchKey([stored]);
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}

/** The exact spelling of a foreign key's value that could not be typed, such as a time with microseconds. Else null. */
export function exactKeyText(field: Field, stored: Stored): string | null {
  if (!field.relation || stored === null || field.type.secret || survivesTyping(field, stored)) return null;
  return EXACT + encodeValue(stored);
}

/** Null for any text that is not an exact spelling. */
export function readExactKey(text: string): Exact | null {
  const values = text.startsWith(EXACT) ? decodeValues(text.slice(EXACT.length)) : null;
  return values?.length === 1 ? new Exact(values[0] ?? null) : null;
}

/** A stored value as a filter's parameter, or a picker's choice, gives it. */
export function filterText(field: Field, stored: Stored): string {
  return exactKeyText(field, stored) ?? typedText(field, stored);
}
