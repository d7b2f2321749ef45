import { float, toFloat } from './float.js';
import { parseDecimal } from './numberText.js';
import type { PropertyType } from './PropertyType.js';

const PERCENT: Intl.NumberFormatOptions = { style: 'unit', unit: 'percent', maximumFractionDigits: 20 };

/** Stored as it is shown: 12.5 is 12.5%. */
export const percent: PropertyType<number> = {
  ...float,
  name: 'percent',
  widget: 'percent',
  parse: (text, { locale }) => toFloat(parseDecimal(text, locale, ['%'])),
  format: (value, { locale }) => locale.numbers(PERCENT).format(value),
};
