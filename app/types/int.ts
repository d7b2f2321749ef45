import { fitsInt64, narrowInteger } from '../db/values.js';
import { msg } from '../messages/Message.js';
import { formatDecimal, parseDecimal, trimZeros } from './numberText.js';
import { ORDERED, type PropertyType, ValueError } from './PropertyType.js';

/** Most cells of an import are like this, and need none of the locale's rules. */
const PLAIN = /^(0|-?[1-9]\d{0,14})$/;

export function toInteger(digits: string): number | bigint {
  if (!fitsInt64(BigInt(digits))) throw new ValueError(msg('This number is too large to store.'));
  return narrowInteger(BigInt(digits));
}

export const int: PropertyType<number | bigint> = {
  name: 'int',
  kind: 'number',
  widget: 'number',
  operators: ORDERED,
  columns: ['int', 'decimal', 'float', 'bool'],
  fieldType: 'number',

  schema: (z) => z.union([z.int(), z.int64()], msg('Enter a whole number.').text),

  parse(text, { locale }) {
    if (PLAIN.test(text)) return Number(text);
    const digits = trimZeros(parseDecimal(text, locale, [], '1234'));
    if (digits.includes('.')) throw new ValueError(msg('Enter a whole number.'));
    return toInteger(digits);
  },

  load(stored, { column }) {
    if (typeof stored === 'bigint') return narrowInteger(stored);
    if (typeof stored === 'number') return Number.isSafeInteger(stored) ? stored : undefined;
    // A numeric column of PostgreSQL arrives as text.
    const whole = typeof stored === 'string' && column?.kind !== 'int' && /^(0|-?[1-9]\d*)$/.test(stored);
    return whole ? narrowInteger(BigInt(stored)) : undefined;
  },

  store(value) {
    // A condition is not validated, and BigInt would take blank text for 0.
    if (typeof value === 'string' && !/\d/.test(value)) throw new ValueError(msg('Enter a whole number.'));
    return BigInt(value);
  },

  format: (value, { locale }) => formatDecimal(String(value), locale),
};
