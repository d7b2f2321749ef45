import { fitsInt64, type Stored, toPlain, toStored } from '../db/values.js';
import { msg } from '../messages/Message.js';
import { Exact, OPERATORS, type PropertyType } from './PropertyType.js';

/** The number that is written exactly so: 00420 and 1.50 are text. */
function asNumber(text: string): Stored {
  if (/^(0|-?[1-9]\d*)$/.test(text)) return fitsInt64(BigInt(text)) ? BigInt(text) : null;
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : null;
}

/** For a column with no type, or with one that only the database knows. It is edited as text. */
export const any: PropertyType<string | number | bigint> = {
  name: 'any',
  kind: 'text',
  widget: 'text',
  operators: OPERATORS,
  textual: true,
  large: true,
  fieldType: 'string | number | bigint',

  schema: (z) => z.union([z.string(), z.number(), z.int64()], msg('Enter text or a number.').text),

  /** Text stays text and a float stays a float. Otherwise, what reads as a number is one. */
  parse(text, { like }) {
    const number = typeof like === 'string' ? null : asNumber(text);
    const stayFloat = typeof like === 'number' && typeof number === 'bigint' && Number.isSafeInteger(Number(number));
    return new Exact(stayFloat ? Number(number) : (number ?? text));
  },

  load(stored) {
    const value = toPlain(stored);
    return typeof value === 'object' ? undefined : value;
  },

  store: (value) => toStored(value),
  format: (value) => String(value),
  equivalents: (stored) => (typeof stored === 'number' || typeof stored === 'bigint' ? [String(stored)] : []),
};
