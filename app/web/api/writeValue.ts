import { isDeepStrictEqual } from 'node:util';
import { accessTo } from '../../model/Access.js';
import { stateOf } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import type { Locale } from '../../types/Locale.js';
import type { TypeContext } from '../../types/PropertyType.js';

const plainLocales = new WeakMap<Locale, Locale>();

/** A program writes a decimal point, whatever the pages show. */
export function plainLocale({ database: { locale } }: Mapping): Locale {
  const plain = plainLocales.get(locale) ?? locale.plain();
  plainLocales.set(locale, plain);
  return plain;
}

export function plainContext(field: Field): TypeContext {
  return { ...field.context, locale: plainLocale(field.mapping) };
}

export function isGivenOut(field: Field): boolean {
  return !field.type.secret && !field.origin.type.secret;
}

/** The fields whose values the user gets. */
export function givenFields(mapping: Mapping): Field[] {
  return accessTo(mapping).visible.filter(isGivenOut);
}

/** An integer beyond 2^53 is a string: most clients would round it as a number, and then send it back rounded. */
function writePlain(value: unknown): string | null {
  if (value === null || value === undefined) return 'null';
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('base64')}"`;
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return `"${value}"`;
  return typeof value === 'object' ? null : JSON.stringify(value);
}

/** Whether `afterLoad` has put something else in the field's place, which is then what is given out. */
function isReplaced(field: Field, record: AnyRecord): boolean {
  return (
    stateOf(record).baseline !== null && !isDeepStrictEqual(record[field.name], field.load(field.storedIn(record)))
  );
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
