/**
 * A value exactly as the database holds it: a bigint is an integer and a number is a float, so that 7 and 7.0 stay
 * apart. PostgreSQL gives integers and booleans as bigints, bytea as bytes, and all else as its own text.
 */
export type Stored = null | bigint | number | string | Buffer;

export type ValueType = 'int' | 'float' | 'text' | 'blob' | 'bool' | 'json';

/** A bound value whose type is forced, or which query logs must not show. */
export class TypedValue {
  constructor(
    readonly value: unknown,
    readonly type: ValueType,
    readonly secret = false,
  ) {}
}

/** Binds `value` as the given type, whatever its JavaScript type. With `secret`, query logs mask it. */
export function typed(value: unknown, type: ValueType, options: { secret?: boolean } = {}): TypedValue {
  return new TypedValue(value, type, options.secret);
}

/** A whole number is bound as an integer unless told otherwise, which would turn a stored 7.0 into 7. */
export function bindStored(value: Stored): unknown {
  return typeof value === 'number' ? new TypedValue(value, 'float') : value;
}

function force({ value, type }: TypedValue): Stored {
  if (value === null || value === undefined) return null;
  switch (type) {
    case 'int':
      return BigInt(typeof value === 'number' ? value : String(value));
    case 'float':
      return Number(value);
    case 'text':
      return String(value);
    case 'blob':
      return value instanceof Uint8Array ? Buffer.from(value) : Buffer.from(String(value));
    case 'bool':
      return value ? 1n : 0n;
    case 'json':
      return JSON.stringify(value);
  }
}

/** What a driver is handed for a value that a program bound. */
export function toStored(value: unknown): Stored {
  if (value === null || typeof value === 'string' || typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'boolean') return value ? 1n : 0n;
  if (value instanceof TypedValue) return force(value);
  if (value instanceof Uint8Array) return Buffer.isBuffer(value) ? value : Buffer.from(value);
  if (value instanceof Date) return value.toISOString();
  const kind = value === undefined ? 'undefined' : `a value of type ${Array.isArray(value) ? 'array' : typeof value}`;
  throw new TypeError(`Cannot bind ${kind}. Pass null for NULL, or typed(value, 'json') for JSON.`);
}

export function sameStored(a: Stored, b: Stored): boolean {
  return Buffer.isBuffer(a) && Buffer.isBuffer(b) ? a.equals(b) : a === b;
}

/** An integer as models hold it: a number, or a bigint where a number would lose digits. */
export function narrowInteger(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** A stored value as a model holds it when no type has read it. */
export function toPlain(stored: Stored): Stored {
  return typeof stored === 'bigint' ? narrowInteger(stored) : stored;
}

/** Whether text may have held bytes that are not valid UTF-8, which the driver has replaced. */
export function isDamaged(stored: Stored): boolean {
  return typeof stored === 'string' && stored.includes('\uFFFD');
}

export function fitsInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}
