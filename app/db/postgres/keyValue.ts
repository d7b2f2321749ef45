import type { Column, ColumnKind } from '../schema.js';
import type { Stored } from '../values.js';

const BITS: Record<string, number> = { smallint: 16, integer: 32 };
const NUMBER = /^(-?(\d{1,1000}(\.\d{0,1000})?|\.\d{1,1000})(e[-+]?\d{1,3})?|NaN|-?Infinity)$/i;
const CLOCK = /([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?/.source;
const TIME = new RegExp(`^(${CLOCK}|24:00:00)$`);
const MOMENT = new RegExp(
  `^(\\d{4,5})-(\\d\\d)-(\\d\\d)([T ]${CLOCK} ?(Z|[+-](0\\d|1[0-5])(:?[0-5]\\d){0,2})?)?( BC)?$`,
);

function isMoment(text: string): boolean {
  if (/^-?infinity$/.test(text)) return true;
  const [year = 0, month = 0, day = 0] = MOMENT.exec(text)?.slice(1, 4).map(Number) ?? [];
  const isBC = text.endsWith('BC');
  // Leap years repeat every 400 years, and 1 BC is one.
  const date = new Date(Date.UTC(2000 + ((isBC ? 1 - year : year) % 400), month - 1, day));
  return year > 0 && (!isBC || year < 4714) && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

function isFloat(text: string, { declaredType }: Column): boolean {
  if (!NUMBER.test(text)) return false;
  const value = declaredType === 'real' ? Math.fround(Number(text)) : Number(text);
  const [digits = ''] = text.split(/e/i);
  return !/[1-9]/.test(digits) || (Number.isFinite(value) && value !== 0);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return !text.includes('\\u0000');
  } catch {
    return false;
  }
}

const FITS: Partial<Record<ColumnKind, (text: string, column: Column) => boolean>> = {
  int: (text, { declaredType }) =>
    /^-?\d{1,19}$/.test(text) && BigInt.asIntN(BITS[declaredType] ?? 64, BigInt(text)) === BigInt(text),
  float: isFloat,
  decimal: (text) => NUMBER.test(text),
  bool: (text) => /^([01tf]|true|false)$/i.test(text),
  date: isMoment,
  datetime: isMoment,
  time: (text) => TIME.test(text),
  uuid: (text) => /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i.test(text),
  json: isJson,
  other: (text, { choices }) => choices?.includes(text) ?? true,
};

/** PostgreSQL refuses a whole statement for a value that its column's type cannot read, so such a value is not sent. */
export function keyValue(value: Stored, column: Column): Stored {
  if (value === null) return null;
  if (Buffer.isBuffer(value) || column.kind === 'blob') {
    return Buffer.isBuffer(value) && column.kind === 'blob' ? value : null;
  }
  const text = String(value);
  return !text.includes('\0') && (FITS[column.kind]?.(text, column) ?? true) ? value : null;
}
