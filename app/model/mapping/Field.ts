import { type Expression, sql } from 'kysely';
import type { ZodType } from 'zod';
import { PREVIEW_LENGTH } from '../../db/Engine.js';
import type { Column } from '../../db/schema.js';
import { type Stored, toPlain } from '../../db/values.js';
import { formatSize } from '../../types/blob.js';
import type { PropertyType, TypeContext } from '../../types/PropertyType.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Property } from '../declarations.js';
import { humanize, toOptions, withoutId } from './labels.js';
import type { Mapping } from './Mapping.js';
import type { Relation } from './Relation.js';

/** A value as a page shows it. `misfit` does not fit its type; `bytes` has its size as text. */
export interface Shown {
  kind: 'null' | 'value' | 'misfit' | 'bytes';
  text: string;
  value: unknown;
  clipped: boolean;
}

const NULL: Shown = { kind: 'null', text: '', value: null, clipped: false };

/** Such as a binary UUID or a hash, whose size would not tell one record from another. */
function isShortKey({ length }: Buffer): boolean {
  return length > 0 && length <= 32;
}

/** A property, resolved against the schema. */
export class Field {
  label: string;
  readonly help: string | null;
  readonly context: TypeContext;
  readonly primary: boolean;
  readonly required: boolean;
  readonly insert: boolean;
  readonly update: boolean;
  readonly secondary: boolean;
  readonly validate: ZodType | null;
  readonly computed: Expression<unknown> | null;
  /** For a foreign field: the joins that lead to it, and the field that it is there. Otherwise none, and itself. */
  path: readonly Relation[] = [];
  origin: Field = this;
  /** The manyToOne or variant relationship whose key this is, or is part of. */
  relation: Relation | null = null;
  /** A value of the column that fits the type: the spelling that new values follow. */
  sample: Stored = null;

  constructor(
    readonly mapping: Mapping,
    readonly index: number,
    readonly name: string,
    readonly type: PropertyType,
    /** Null for a foreign or a computed field. */
    readonly column: Column | null,
    readonly declaration: Property,
  ) {
    const { computed, foreignKey } = declaration;
    const writable = column !== null && !column.generated;
    this.label = declaration.label ?? humanize((foreignKey && withoutId(name)) || name);
    this.help = declaration.help ?? null;
    this.context = { locale: mapping.database.locale, options: toOptions(declaration.options), column };
    this.primary = declaration.primary === true;
    this.required = declaration.required === true;
    this.insert = writable && declaration.insert === true;
    this.update = writable && declaration.update === true;
    this.secondary = declaration.secondary === true;
    this.validate = declaration.validate ?? null;
    this.computed = computed ? sql`(${typeof computed === 'string' ? sql.raw(computed) : computed})` : null;
  }

  get nullable(): boolean {
    return !this.required && (this.column?.nullable ?? true);
  }

  /** Whether the database gives a value when an insert has none. */
  get hasDefault(): boolean {
    return this.column !== null && (this.column.autoKey || this.column.default !== null);
  }

  /** Whether a new record has to be given a value. */
  get isNeeded(): boolean {
    return this.insert && !this.nullable && !this.hasDefault;
  }

  get sortable(): boolean {
    return !this.type.secret && (this.primary || !this.holdsFile);
  }

  /** Whether its bytes are content to upload. Those of a foreign key name a record, which is picked. */
  get holdsFile(): boolean {
    return this.type.kind === 'bytes' && !this.relation;
  }

  /** Whether the spelling to store a value in has yet to be learnt from the column's other values. */
  get needsSample(): boolean {
    const { sample, column } = this.origin;
    if (!this.type.spelled || sample !== null) return false;
    return !(this.mapping.engine.enforcesTypes && column?.kind === this.type.kind);
  }

  /** The model's value, or undefined for a stored value that does not fit the type. */
  fit(stored: Stored): unknown {
    return stored === null ? null : this.type.load(stored, this.context);
  }

  /** The model's value. One that does not fit stands as it is stored. */
  load(stored: Stored): unknown {
    const value = this.fit(stored);
    return value === undefined ? toPlain(stored) : value;
  }

  /** Reads typed text, or throws a ValueError. `like` is the stored value that it replaces. */
  parse(text: string, like: Stored = null): unknown {
    return this.type.parse(text, like === null ? this.context : { ...this.context, like });
  }

  valueIn(record: BreadModel): unknown {
    const value: unknown = Reflect.get(record, this.name);
    // A column may be called toString or valueOf, which every object inherits.
    return typeof value === 'function' ? undefined : value;
  }

  /** What the row held when the record was read, or what a new record is to be given exactly. */
  storedIn(record: BreadModel): Stored {
    const { stored, exact } = stateOf(record);
    return (stored ? stored[this.index] : exact?.get(this)) ?? null;
  }

  show(record: BreadModel): Shown {
    const { preview, misfits, masked } = stateOf(record);
    if (masked?.has(this)) return NULL;
    return this.#show(this.valueIn(record), this.storedIn(record), misfits?.includes(this) === true, preview);
  }

  showStored(stored: Stored): Shown {
    return this.#show(this.load(stored), stored, this.fit(stored) === undefined, false);
  }

  /** The text for a form control. A value that does not fit is given as it is. */
  toInput(value: unknown, stored: Stored = null): string {
    if (value === null || value === undefined || this.type.secret) return '';
    if (stored !== null && this.fit(stored) === undefined) return Buffer.isBuffer(stored) ? '' : String(stored);
    return this.type.toInput?.(value, this.context, stored) ?? String(value);
  }

  #show(value: unknown, stored: Stored, misfit: boolean, preview: boolean): Shown {
    const cut = preview && this.mapping.isPreviewed(this);
    if (this.type.secret) {
      return stored === null ? NULL : { ...NULL, kind: 'value', text: this.type.format('', this.context, null) };
    }
    if (Buffer.isBuffer(stored) && !cut && (this.primary || this.relation) && isShortKey(stored)) {
      return { kind: 'value', text: stored.toString('hex'), value, clipped: false };
    }
    if (Buffer.isBuffer(stored) && (cut || misfit || this.type.kind === 'bytes')) {
      const size = cut ? Number(stored.toString()) : stored.length;
      return { kind: 'bytes', text: formatSize(size, this.context.locale), value: size, clipped: false };
    }
    if (value === undefined || (value === null && (stored === null || this.type.kind !== 'json'))) return NULL;
    const clipped = cut && typeof stored === 'string' && stored.length >= PREVIEW_LENGTH;
    if (misfit) return { kind: clipped ? 'value' : 'misfit', text: String(stored), value, clipped };
    return { kind: 'value', text: this.type.format(value, this.context, stored), value, clipped };
  }
}
