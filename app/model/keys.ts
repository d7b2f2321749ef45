import type { Column } from '../db/schema.js';
import { fitsInt64, type Stored } from '../db/values.js';

/** Which row: the stored values of its key or, where those cannot tell it from another, the engine's row number. */
export class RowKey {
  constructor(
    readonly values: readonly Stored[],
    readonly byRowId = false,
  ) {}
}

const INTEGER = /^(0|-?[1-9]\d{0,18})$/;
const PLAIN = /^[\w-]+$/;
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function escapeAll(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '~$&');
}

/** Any text as one URL segment that no browser, proxy or route changes or mistakes for another. */
export function encodeText(text: string): string {
  if (text === 'add' || text === '-') return escapeAll(text.slice(0, 1)) + text.slice(1);
  if (PLAIN.test(text)) return text;
  return text === '' ? '~_' : text.replace(/[^\w-]+/g, escapeAll);
}

/** Gives null for a broken escape. Characters that need none may also stand as they are. */
export function decodeText(encoded: string): string | null {
  if (!encoded.includes('~')) return encoded;
  if (encoded === '~_') return '';
  if (/~(?![\da-f]{2})/i.test(encoded)) return null;
  try {
    return encoded.replace(/(~[\da-f]{2})+/gi, (run) => utf8.decode(Buffer.from(run.replaceAll('~', ''), 'hex')));
  } catch {
    return null;
  }
}

/** The type travels with the value, so that decoding needs no column. */
export function encodeValue(value: Stored, column: Column | null = null): string {
  if (typeof value === 'bigint') return String(value);
  if (value === null) return '~n';
  if (typeof value === 'number') return `~r${encodeText(String(value))}`;
  if (typeof value === 'object') return `~x${value.toString('hex')}`;
  // Only a column that converts nothing can hold both 7 and '7'.
  const ambiguous = INTEGER.test(value) && (!column || column.kind === 'untyped' || column.kind === 'blob');
  return ambiguous ? escapeAll(value.slice(0, 1)) + value.slice(1) : encodeText(value);
}

/** Gives undefined for text that `encodeValue` never writes. */
function decodeValue(encoded: string): Stored | undefined {
  if (INTEGER.test(encoded) && fitsInt64(BigInt(encoded))) return BigInt(encoded);
  if (encoded === '~n') return null;
  if (/^~x([\da-f]{2})*$/.test(encoded)) return Buffer.from(encoded.slice(2), 'hex');
  if (!encoded.startsWith('~r')) return encoded === '' ? undefined : (decodeText(encoded) ?? undefined);
  const number = Number(decodeText(encoded.slice(2)) || Number.NaN);
  return Number.isNaN(number) ? undefined : number;
}

export function encodeValues(values: readonly Stored[], columns: readonly (Column | null)[] = []): string {
  if (values.length === 1) return encodeValue(values[0] ?? null, columns[0]);
  return values.map((value, at) => encodeValue(value, columns[at])).join(',');
}

export function decodeValues(encoded: string): Stored[] | null {
  const values = encoded.split(',').map(decodeValue);
  return values.every((value) => value !== undefined) ? values : null;
}

export function encodeKey(key: RowKey, columns: readonly (Column | null)[]): string {
  return key.byRowId ? `~i${key.values[0]}` : encodeValues(key.values, columns);
}

export function decodeKey(encoded: string): RowKey | null {
  const byRowId = encoded.startsWith('~i');
  const values = decodeValues(byRowId ? encoded.slice(2) : encoded);
  return !values || (byRowId && (values.length > 1 || typeof values[0] !== 'bigint'))
    ? null
    : new RowKey(values, byRowId);
}
