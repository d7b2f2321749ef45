import type { Stored } from '../db/values.js';
import type { StoredRow } from '../model/WriteObserver.js';

/** JSON has one kind of number and no bytes, so all but text and small integers say what they are. */
type Written = null | string | number | { int: string } | { float: string } | { bytes: string };

function writeValue(value: Stored): string {
  if (value === null || typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? String(value) : `{"int":"${value}"}`;
  if (typeof value === 'number') return `{"float":"${Object.is(value, -0) ? '-0' : value}"}`;
  return `{"bytes":"${value.toString('base64')}"}`;
}

function readValue(value: Written): Stored {
  if (value === null || typeof value === 'string') return value;
  if (typeof value === 'number') return BigInt(value);
  if ('int' in value) return BigInt(value.int);
  return 'float' in value ? Number(value.float) : Buffer.from(value.bytes, 'base64');
}

/** A JSON object by column name. Databases in use hold this text, so it is part of the tables' format. */
export function rowToText(row: StoredRow): string {
  const members: string[] = [];
  for (const [name, value] of row) members.push(`${JSON.stringify(name)}:${writeValue(value)}`);
  return `{${members.join()}}`;
}

export function textToRow(text: string): StoredRow {
  const written: Record<string, Written> = JSON.parse(text);
  return new Map(Object.entries(written).map(([name, value]) => [name, readValue(value)]));
}
