import type { ZodType, z } from 'zod';
import type { Column, ColumnKind } from '../db/schema.js';
import type { Stored } from '../db/values.js';
import { BreadError } from '../messages/BreadError.js';
import type { Locale } from './Locale.js';

export const OPERATORS = ['eq', 'ne', 'lt', 'lte', 'gt', 'gte', 'in', 'contains', 'startswith', 'isnull'] as const;
export type Operator = (typeof OPERATORS)[number];

export const EQUALITY: readonly Operator[] = ['eq', 'ne', 'in', 'isnull'];
export const ORDERED: readonly Operator[] = ['eq', 'ne', 'lt', 'lte', 'gt', 'gte', 'in', 'isnull'];

/** A value that its type does not accept. The message is shown beside the field. */
export class ValueError extends BreadError {}

/** A value to store as it is, without being validated or spelt again. */
export class Exact {
  constructor(readonly stored: Stored) {}
}

export interface Option {
  value: string | number;
  label: string;
}

export interface TypeContext {
  locale: Locale;
  options: readonly Option[];
  column: Column | null;
  /** The value being replaced or, failing that, another from the column: the spelling to follow. */
  like?: Stored;
}

/** How one kind of value is typed, checked, stored and shown. No method is ever given null. */
export interface PropertyType<T = unknown> {
  name: string;
  /** What the value is in a file or in JSON. */
  kind: 'text' | 'number' | 'bool' | 'date' | 'time' | 'datetime' | 'json' | 'bytes';
  /** The form control: a template in `fields/`. */
  widget: string;
  /** Markup around the formatted text: a template in `values/`. */
  display?: string;
  operators: readonly Operator[];
  /** The kinds of column that can hold it. Any, if left out. */
  columns?: readonly ColumnKind[];
  /** Free text: it is searched, and the empty string is a value of its own. */
  textual?: boolean;
  /** Can be long, so lists load only its start. */
  large?: boolean;
  /** Never shown, copied, searched, sorted, filtered or exported. */
  secret?: boolean;
  /** Has several stored spellings, so `store` needs `like`. */
  spelled?: boolean;
  /** Must be declared with `options`. */
  needsOptions?: boolean;
  /** The type of a model's field, as `generate` writes it. */
  fieldType?: string;

  /** Checks a model's value. zod is handed in, and is loaded only when something is written. */
  schema(zod: typeof z, context: TypeContext): ZodType<T>;
  /** Reads what a person typed, or throws a ValueError. */
  parse(text: string, context: TypeContext): T | Exact;
  /** Reads what the database holds. Gives undefined for a value that does not fit, which is then kept as it is. */
  load(stored: NonNullable<Stored>, context: TypeContext): T | undefined;
  store(value: T, context: TypeContext): Stored | Promise<Stored>;
  format(value: T, context: TypeContext, stored: Stored): string;
  /** The text for a form control, which `parse` must read back. `String(value)` if left out. */
  toInput?(value: T, context: TypeContext, stored: Stored): string;
  /** The fixed values to choose from, as form text. */
  choices?(context: TypeContext): readonly Option[];
  /** Where a filter value stands for a range, as a day does among datetimes: its start, and the start of the next. */
  span?(value: T): [T, T] | null;
  /** Other stored values that a filter for `stored` should match too. */
  equivalents?(stored: Stored): Stored[];
}
