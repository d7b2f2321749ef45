import { fitsInt64 } from '../db/values.js';
import { msg } from '../messages/Message.js';
import {
  DECIMAL,
  decimalInput,
  formatDecimal,
  parseAmount,
  places,
  shift,
  toDecimal,
  trimZeros,
} from './numberText.js';
import { ORDERED, type PropertyType, ValueError } from './PropertyType.js';

export const decimal: PropertyType<string> = {
  name: 'decimal',
  kind: 'number',
  widget: 'number',
  operators: ORDERED,
  columns: ['decimal', 'float', 'int', 'text'],
  fieldType: 'string',

  schema(z) {
    const { text } = msg('Give a decimal as text, such as 12.50.');
    return z.string(text).regex(DECIMAL, text);
  },

  parse: (text, { locale }) => parseAmount(text, locale),

  load(stored, { column }) {
    if (typeof stored === 'string') return DECIMAL.test(stored) ? stored : undefined;
    if (typeof stored === 'object' || !Number.isFinite(Number(stored))) return undefined;
    const text = toDecimal(stored);
    const missing = (column?.scale ?? 0) - places(text);
    return missing > 0 ? `${text}${text.includes('.') ? '' : '.'}${'0'.repeat(missing)}` : text;
  },

  /** Refuses a value that the column would round. */
  store(value, { column }) {
    const exact = trimZeros(shift(value, 0));
    if (column?.rounding === 'scale' && column.scale !== null && places(exact) > Math.max(column.scale, 0)) {
      throw new ValueError(
        msg('Use at most {count} decimal place.|Use at most {count} decimal places.', { count: column.scale }),
      );
    }
    if (column?.rounding !== 'float') return value;
    if (column.kind !== 'float' && places(exact) === 0 && fitsInt64(BigInt(exact))) return BigInt(exact);
    if (Number.isFinite(Number(exact)) && toDecimal(Number(exact)) === exact) return Number(exact);
    throw new ValueError(msg('This column keeps about 15 digits, and would round this number.'));
  },

  format: (value, { locale }) => formatDecimal(value, locale),
  toInput: (value, { locale }) => decimalInput(value, locale),
};
