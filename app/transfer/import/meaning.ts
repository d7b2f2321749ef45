import { encodeValue } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import { instantsOf, readMoment } from '../../types/moment.js';
import { trimZeros } from '../../types/numberText.js';
import { Exact } from '../../types/PropertyType.js';

/** The same for every spelling of one number or one time, such as 12.5 and 12.50. */
export function meaning({ type, context }: Field, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (type.kind === 'number') return trimZeros(value);
  if (type.kind === 'time') return trimZeros(value.length === 5 ? `${value}:00` : value);
  const moment = type.kind === 'datetime' && readMoment(value);
  return moment ? [instantsOf(moment, context.locale)[0] ?? value, Number(`0.${moment.fraction}`)] : value;
}

/** A model's value as text that is the same for the same key. */
export function keyText(field: Field, value: unknown): string {
  const loaded = value instanceof Exact ? field.load(value.stored) : value;
  return loaded instanceof Uint8Array ? encodeValue(Buffer.from(loaded)) : String(meaning(field, loaded));
}
