import { stateOf } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { plainContext } from '../../transfer/values/FileField.js';
import { isReplaced } from '../../transfer/values/givenFields.js';

/** An integer beyond 2^53 is a string: most clients would round it as a number, and then send it back rounded. */
function writePlain(value: unknown): string | null {
  if (value === null || value === undefined) return 'null';
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('base64')}"`;
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return `"${value}"`;
  return typeof value === 'object' ? null : JSON.stringify(value);
}

export function isMisfit(field: Field, record: AnyRecord): boolean {
  return stateOf(record).misfits?.includes(field) === true && !isReplaced(field, record);
}

/** A field's value as JSON text. A document is given as it is stored, since parsing it has rounded its numbers. */
export function writeValue(field: Field, record: AnyRecord): string {
  const value = record[field.name];
  const stored = field.storedIn(record);
  if (field.type.kind === 'json' && !isMisfit(field, record)) {
    return stored === null || isReplaced(field, record) ? JSON.stringify(value ?? null) : String(stored);
  }
  return writePlain(value) ?? JSON.stringify(field.type.toInput?.(value, plainContext(field), stored) ?? String(value));
}
