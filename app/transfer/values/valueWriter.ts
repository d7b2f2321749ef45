import type { Stored } from '../../db/values.js';
import { DECIMAL } from '../../types/numberText.js';
import { Literal, type Value } from '../Cell.js';
import type { Field } from '../Field.js';

function asStored(stored: NonNullable<Stored>): Value {
  return typeof stored === 'object' ? stored.toString('base64') : stored;
}

/** Gives what a file holds for a stored value: what `ColumnReader` reads back. A misfit is written as it is. */
export function valueWriter({ type, context }: Field): (stored: Stored) => Value {
  const text = (value: unknown, stored: Stored): string => type.toInput?.(value, context, stored) ?? String(value);

  function write(value: unknown, stored: NonNullable<Stored>): Value {
    switch (type.kind) {
      case 'number': {
        if (!type.toInput && (typeof value === 'number' || typeof value === 'bigint')) return value;
        const digits = text(value, stored);
        if (typeof value === 'number' && digits === String(value)) return value;
        return DECIMAL.test(digits) ? new Literal('number', digits) : digits;
      }
      case 'bool':
        return Boolean(value);
      case 'date':
      case 'datetime':
      case 'time':
        // Not the form's text, which is in the locale's zone and stops at milliseconds.
        return typeof value === 'string' ? new Literal('moment', value) : text(value, stored);
      case 'json':
        return new Literal('json', text(value, stored));
      default:
        return !type.toInput && (typeof value === 'number' || typeof value === 'bigint') ? value : text(value, stored);
    }
  }

  return (stored) => {
    if (stored === null) return null;
    const value = type.load(stored, context);
    return value === undefined ? asStored(stored) : write(value, stored);
  };
}
