import type { Stored } from '../../db/values.js';
import { DECIMAL } from '../../types/numberText.js';
import { Literal, type Value } from '../Cell.js';
import type { FileField } from './FileField.js';

/** A value that does not fit its type is written as it is stored. */
export function misfitValue(stored: Stored): Value {
  return Buffer.isBuffer(stored) ? stored.toString('base64') : stored;
}

/** Gives what a file holds for a model's value: what `ColumnReader` reads back. */
export function valueWriter({ type, context }: FileField): (value: unknown, stored: Stored) => Value {
  const text = (value: unknown, stored: Stored): string => type.toInput?.(value, context, stored) ?? String(value);
  const plain = (value: unknown, stored: Stored): Value =>
    !type.toInput && (typeof value === 'number' || typeof value === 'bigint') ? value : text(value, stored);

  switch (type.kind) {
    case 'number':
      return (value, stored) => {
        const digits = plain(value, stored);
        if (typeof digits !== 'string') return digits;
        if (typeof value === 'number' && digits === String(value)) return value;
        return DECIMAL.test(digits) ? new Literal('number', digits) : digits;
      };
    case 'bool':
      return (value) => Boolean(value);
    case 'date':
    case 'datetime':
    case 'time':
      // Not the form's text, which is in the locale's zone and stops at milliseconds.
      return (value, stored) => (typeof value === 'string' ? new Literal('moment', value) : text(value, stored));
    case 'json':
      return (value, stored) => new Literal('json', text(value, stored));
    default:
      return plain;
  }
}
