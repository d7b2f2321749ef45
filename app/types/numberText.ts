import { msg } from '../messages/Message.js';
import type { Locale } from './Locale.js';
import { ValueError } from './PropertyType.js';

// Numbers are handled as decimal text, so that no digit passes through a float.

export const DECIMAL = /^-?\d+(\.\d+)?$/;

const MAX_LENGTH = 1000;
const GROUPED: Intl.NumberFormatOptions = { useGrouping: 'min2' };

/** Moves the decimal point `places` to the right. */
export function shift(decimal: string, places: number): string {
  const [whole = '', fraction = ''] = decimal.replace('-', '').split('.');
  const point = whole.length + places;
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, '0');
  const at = Math.max(point, 1);
  const text = digits.slice(0, at).replace(/^0+(?=\d)/, '') + (digits.length > at ? `.${digits.slice(at)}` : '');
  return decimal.startsWith('-') && /[1-9]/.test(text) ? `-${text}` : text;
}

export function trimZeros(decimal: string): string {
  return decimal.includes('.') ? decimal.replace(/\.?0*$/, '') : decimal;
}

export function places(decimal: string): number {
  return decimal.split('.')[1]?.length ?? 0;
}

/** A finite number's shortest digits, with no exponent. */
export function toDecimal(value: number | bigint): string {
  const text = String(value);
  const at = text.indexOf('e');
  return at < 0 ? text : shift(text.slice(0, at), Number(text.slice(at + 1)));
}

export function formatDecimal(decimal: string, locale: Locale): string {
  const point = decimal.indexOf('.');
  const whole = point < 0 ? decimal : decimal.slice(0, point);
  const grouped = whole.length < 5 ? whole : locale.numbers(GROUPED).format(BigInt(whole));
  return point < 0 ? grouped : grouped + locale.marks.decimal + decimal.slice(point + 1);
}

export function decimalInput(decimal: string, locale: Locale): string {
  return decimal.replace('.', locale.marks.decimal);
}

function ungroup(whole: string, mark: string): string | null {
  const [first = '', ...rest] = whole.split(mark);
  // Groups of two before the last are India's.
  const regular =
    /^[1-9]\d{0,2}$/.test(first) &&
    rest.every((group, at) => (at < rest.length - 1 ? /^\d{2,3}$/ : /^\d{3}$/).test(group));
  return regular ? first + rest.join('') : null;
}

/** Which of `.` and `,` is the decimal mark in `body`, or null where neither is. */
function decimalMark(body: string, typed: string, locale: Locale): string | null {
  const marks = body.match(/[.,]/g) ?? [];
  const last = marks.at(-1);
  if (!last) return null;
  if (marks.length > 1) return marks[0] === last ? null : last;
  if (last === locale.marks.decimal || ungroup(body, last) === null) return last;
  if (last === ',') return null;
  // Where the decimal mark is a comma, 1.234 is a thousand to most and a fraction to anyone used to computers.
  const values = { typed, whole: body.replace('.', ''), fraction: body.replace('.', locale.marks.decimal) };
  throw new ValueError(msg('“{typed}” could mean two things. Type {whole} or {fraction}.', values));
}

/** Reads a number as people type it, and gives plain decimal text. `signs` are units that may stand around it. */
export function parseDecimal(text: string, locale: Locale, signs: string[] = [], sample = '1234.5'): string {
  const typed = text.trim();
  if (typed.length > MAX_LENGTH) throw new ValueError(msg('This number has too many digits.'));
  const bare = signs.reduce((rest, sign) => rest.replace(sign, ''), typed.normalize('NFKC').replace(/[−–]/, '-'));
  const [, sign, body, exponent] =
    /^\s*([-+]?)\s*([\d.,](?:[\d.,'’ ]*[\d.,])?)(?:e([-+]?\d{1,3}))?\s*$/i.exec(bare) ?? [];
  if (body && /\d/.test(body)) {
    const mark = decimalMark(body, typed, locale);
    const [whole = '', fraction = '', extra] = mark ? body.split(mark) : [body];
    const group = /\D/.exec(whole)?.[0];
    const digits = group ? ungroup(whole, group) : whole || '0';
    if (digits !== null && extra === undefined && /^\d*$/.test(fraction)) {
      return shift(`${sign === '-' ? '-' : ''}${digits}${fraction ? `.${fraction}` : ''}`, Number(exponent ?? 0));
    }
  }
  const example = decimalInput(sample, locale);
  throw new ValueError(msg('“{typed}” is not a number. Type one such as {example}.', { typed, example }));
}

/** A number that may be an amount of money. Only the locale's own currency may be named: 5 € is not 5 $. */
export function parseAmount(text: string, locale: Locale): string {
  if (!/[^\d.,-]/.test(text)) return parseDecimal(text, locale);
  const sign = locale.currencySign.normalize('NFKC');
  return parseDecimal(text, locale, [locale.currency, sign, sign.replace(/[A-Z]/g, '')]);
}
