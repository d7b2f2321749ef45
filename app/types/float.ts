import { msg } from '../messages/Message.js';
import { decimalInput, formatDecimal, parseAmount } from './numberText.js';
import { ORDERED, type PropertyType, ValueError } from './PropertyType.js';

export function toFloat(decimal: string): number {
  if (!Number.isFinite(Number(decimal))) throw new ValueError(msg('This number is too large to store.'));
  if (Number(decimal) === 0 && /[1-9]/.test(decimal)) throw new ValueError(msg('This number is too small to store.'));
  return Number(decimal);
}

export const float: PropertyType<number> = {
  name: 'float',
  kind: 'number',
  widget: 'number',
  operators: ORDERED,
  columns: ['float', 'decimal', 'int'],
  fieldType: 'number',

  schema: (z) => z.number(msg('Enter a number.').text),
  parse: (text, { locale }) => toFloat(parseAmount(text, locale)),

  load(stored) {
    if (typeof stored === 'object' || (typeof stored === 'string' && !/^-?\d[\d.e+-]*$/.test(stored))) return undefined;
    const value = Number(stored);
    return Number.isFinite(value) && (typeof stored !== 'bigint' || BigInt(value) === stored) ? value : undefined;
  },

  store: (value) => value,
  format: (value, { locale }) => (String(value).includes('e') ? decimalInput : formatDecimal)(String(value), locale),
  toInput: (value, { locale }) => decimalInput(String(value), locale),
};
