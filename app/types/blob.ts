import { msg } from '../messages/Message.js';
import type { Locale } from './Locale.js';
import { type PropertyType, ValueError } from './PropertyType.js';

const UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte'].map(
  (unit): Intl.NumberFormatOptions => ({
    style: 'unit',
    unit,
    unitDisplay: unit === 'byte' ? 'long' : 'short',
    maximumFractionDigits: 1,
  }),
);

export function formatSize(bytes: number, locale: Locale): string {
  const power = Math.min(UNITS.length - 1, Math.floor((String(bytes).length - 1) / 3));
  return locale.numbers(UNITS[power] ?? {}).format(bytes / 1000 ** power);
}

export const blob: PropertyType<Uint8Array> = {
  name: 'blob',
  kind: 'bytes',
  widget: 'file',
  operators: ['isnull'],
  columns: ['blob'],
  large: true,
  fieldType: 'Uint8Array',

  schema: (z) => z.custom<Uint8Array>((value) => value instanceof Uint8Array, msg('Give bytes, as a Buffer.').text),

  parse(text) {
    const base64 = text.replace(/\s/g, '');
    if (!/^[\w+/-]*={0,2}$/.test(base64) || base64.length % 4 === 1) throw new ValueError(msg('Give bytes in Base64.'));
    return Buffer.from(base64, 'base64');
  },

  // A copy, so that bytes changed in place are seen as a change.
  load: (stored) => (typeof stored === 'object' ? Buffer.from(stored) : undefined),
  store: (value) => Buffer.from(value),
  format: (value, { locale }) => formatSize(value.length, locale),
  toInput: (value) => Buffer.from(value).toString('base64'),
};
