import type { ZodType } from 'zod';
import { narrowInteger } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Literal } from '../../transfer/Cell.js';
import { checkWellFormed } from '../../transfer/values/checkWellFormed.js';
import { plainContext, plainLocale } from '../../transfer/values/FileField.js';
import { toFloat } from '../../types/float.js';
import { parseDecimal, trimZeros } from '../../types/numberText.js';
import { ValueError } from '../../types/PropertyType.js';

export const NUMBER = /^-?\d+(\.\d+)?([eE][-+]?\d+)?$/;

/** A member's value as JSON text again. */
export function jsonText(given: Literal | null): string {
  if (given === null) return 'null';
  return given.kind === 'text' ? JSON.stringify(given.text) : given.text;
}

/** What a model could hold for these digits: an integer, decimal text, or failing those a float. */
function numbersFor(field: Field, text: string, schema: ZodType): unknown[] {
  const decimal = parseDecimal(text, plainLocale(field.context.locale));
  const digits = trimZeros(decimal);
  const exact: unknown[] = digits.includes('.') ? [] : [narrowInteger(BigInt(digits))];
  if (field.type.kind === 'number') exact.push(decimal);
  if (exact.some((value) => schema.safeParse(value).success)) return exact;
  const float = toFloat(decimal);
  // Digits that a float rounds to a whole number must not pass for that integer.
  return Number.isInteger(float) && schema.safeParse(BigInt(float)).success ? exact : [...exact, float];
}

function candidatesFor(field: Field, { kind, text }: Literal, schema: ZodType): unknown[] {
  if (kind === 'bool') return [text === 'true'];
  if (kind === 'json') return [];
  const isNumber = kind === 'number' || (field.type.kind === 'number' && NUMBER.test(text));
  return isNumber ? numbersFor(field, text, schema) : [text];
}

/** The model's value for a member of a body, which `schema`, the type's own, accepts. Throws a ValueError. */
export function readValue(field: Field, given: Literal | null, schema: ZodType): unknown {
  const { type } = field;
  if (given === null) return null;
  checkWellFormed(given.text);
  if (type.kind === 'json') return type.parse(jsonText(given), plainContext(field));
  if (type.kind === 'bytes' && given.kind !== 'text') throw new ValueError(msg('Give bytes in Base64.'));

  const candidates = candidatesFor(field, given, schema);
  const accepted = candidates.find((value) => schema.safeParse(value).success);
  if (accepted !== undefined) return accepted;
  // What JSON has no value for, such as bytes, travels as its text. Nothing else is guessed from text.
  const isParsed = given.kind === 'text' || (given.kind === 'number' && type.kind === 'number');
  const parsed = isParsed ? type.parse(given.text, plainContext(field)) : null;
  if (typeof parsed === 'object' && parsed !== null) return parsed;
  throw new ValueError(msg(schema.safeParse(candidates[0]).error?.issues[0]?.message ?? 'This value is not valid.'));
}
