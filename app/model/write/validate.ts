import type { ZodType, z } from 'zod';
import type { Stored } from '../../db/values.js';
import { type Message, msg } from '../../messages/Message.js';
import { ValueError } from '../../types/PropertyType.js';
import { accessTo } from '../Access.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { type Problem, ValidationError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import { sampleOf, showsSpelling } from '../read/sampleOf.js';
import { exactIn } from './changes.js';

export const REQUIRED = msg('This field is required.');

let zod: typeof z | undefined;
const schemas = new WeakMap<Field, ZodType>();

export async function loadZod(): Promise<typeof z> {
  zod ??= (await import('zod')).z;
  return zod;
}

/** The type's schema. The declaration's own `validate` is run after it. */
export function schemaOf(field: Field, loaded: typeof z): ZodType {
  const schema = schemas.get(field) ?? field.type.schema(loaded, field.context);
  schemas.set(field, schema);
  return schema;
}

export function refuse(record: BreadModel, problems: Problem[]): ValidationError {
  return Object.assign(new ValidationError(problems), { record });
}

export function isBlank(value: unknown): boolean {
  return value === null || value === undefined || (typeof value === 'string' && value.trim() === '');
}

/** Where the user may not write what has changed. `trusted` fields were set by us, such as a parent's key. */
export function unwritable(
  changed: readonly Field[],
  mode: 'insert' | 'update',
  trusted: ReadonlySet<Field>,
): Problem[] {
  const isWritable = (field: Field): boolean => {
    const access = accessTo(field.mapping);
    return trusted.has(field) ? !access.locks(field) : access.canWrite(field, mode);
  };
  return changed
    .filter((field) => !isWritable(field))
    .map((field) => ({ property: field.name, message: msg('This field cannot be changed.') }));
}

/** What is to be written, as it is to be stored. */
export type FieldValues = Map<Field, Stored>;

/** Samples by field, so that a batch looks once at a column that has none. */
export type Samples = Map<Field, Stored>;

async function spellingFor(record: BreadModel, field: Field, samples: Samples): Promise<Stored> {
  const was = stateOf(record).stored?.[field.index] ?? null;
  if (showsSpelling(field, was)) return was;
  if (!samples.has(field)) samples.set(field, await sampleOf(field));
  return samples.get(field) ?? null;
}

/** The database would refuse these too, but without saying in which column. */
function withinLimits({ column }: Field, stored: Stored): Stored {
  if (!column || typeof stored === 'object') return stored;
  const { maxLength, maxDigits } = column;
  if (maxLength !== undefined && String(stored).length > maxLength && [...String(stored)].length > maxLength) {
    throw new ValueError(msg('Use at most {count} character.|Use at most {count} characters.', { count: maxLength }));
  }
  if (maxDigits !== undefined && (/^-?0*(\d*)/.exec(String(stored))?.[1]?.length ?? 0) > Math.max(maxDigits, 0)) {
    throw new ValueError(msg('This number is too large to store.'));
  }
  return stored;
}

/** Checks the fields' values, and gives each as it is to be stored. What is wrong is added to `problems`. */
export async function toStoredValues(
  record: BreadModel,
  fields: readonly Field[],
  problems: Problem[],
  samples: Samples = new Map(),
): Promise<FieldValues> {
  const loaded = zod ?? (await loadZod());
  const values = new Map<Field, Stored>();
  for (const field of fields) {
    const fail = (message: Message): void => void problems.push({ property: field.name, message });
    const exact = exactIn(record, field);
    let value: unknown = field.valueIn(record) ?? null;
    const isNull = exact === undefined ? value === null : exact === null;
    if ((isNull && !field.nullable) || (field.required && typeof value === 'string' && isBlank(value))) {
      fail(REQUIRED);
      continue;
    }
    if (isNull) {
      values.set(field, null);
      continue;
    }
    let result = exact === undefined ? schemaOf(field, loaded).safeParse(value) : null;
    if (result?.success) value = result.data;
    if (result?.success !== false && field.validate && (exact === undefined || field.fit(exact) !== undefined)) {
      result = await field.validate.safeParseAsync(value);
      if (result.success) value = result.data;
    }
    if (result?.success === false) {
      fail(msg(result.error.issues[0]?.message ?? 'This value is not valid.'));
      continue;
    }
    try {
      const like = field.type.spelled && exact === undefined ? await spellingFor(record, field, samples) : null;
      const stored = exact ?? field.type.store(value, like === null ? field.context : { ...field.context, like });
      values.set(field, withinLimits(field, stored instanceof Promise ? await stored : stored));
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      fail(error.reason);
    }
  }
  return values;
}
