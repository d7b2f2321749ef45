import type { Engine } from '../../db/Engine.js';
import type { ReferentialAction, Table } from '../../db/schema.js';
import { isDamaged, type Stored } from '../../db/values.js';
import { type Message, msg } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import type { BreadDatabase } from '../BreadDatabase.js';
import type { BreadManager } from '../BreadManager.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { QueryError } from '../errors.js';
import { decodeKey, encodeKey, encodeText, RowKey } from '../keys.js';
import type { AnyRecord } from '../queryOptions.js';
import type { Field } from './Field.js';
import { humanize, plural } from './labels.js';
import type { Relation } from './Relation.js';

/** Rows of `child` that point to a row here, and what deleting that row does to them. */
export interface Dependent {
  child: Mapping;
  columns: string[];
  parentColumns: string[];
  action: ReferentialAction;
  /** The relationship whose `onDelete` we carry out. Null where the database acts by its own constraint. */
  relation: Relation | null;
}

/** `hidden` is a table that is not offered anywhere, and is mapped so that deletes can see into it. */
export type Exposure = 'declared' | 'discovered' | 'hidden';

const TITLE_LENGTH = 120;

/** A manager's declarations, resolved against the schema: what every reader, writer and page works from. */
export class Mapping {
  readonly name: string;
  /** The name as a URL segment. */
  readonly slug: string;
  readonly label: string;
  readonly pluralLabel: string;
  readonly alias: string;
  readonly fields: Field[] = [];
  readonly byName = new Map<string, Field>();
  readonly relations = new Map<string, Relation>();
  readonly dependents: Dependent[] = [];
  /** The fields that a relationship matches by. */
  readonly referenced = new Set<Field>();
  key: Field[] = [];
  titleFields: Field[] = [];
  /** Holds nothing but pairs of foreign keys. */
  isLink = false;
  /** Why nothing can be read. */
  problem: Message | null = null;

  constructor(
    readonly database: BreadDatabase,
    readonly manager: BreadManager<AnyRecord>,
    readonly table: Table,
    readonly exposure: Exposure,
  ) {
    this.name = manager.fetchClass.getClassName();
    this.slug = encodeText(this.name);
    this.label = manager.label ?? humanize(this.name);
    this.pluralLabel = manager.pluralLabel ?? (exposure === 'declared' ? plural(this.label) : this.label);
    this.alias = manager.tableAlias ?? table.name;
  }

  get engine(): Engine {
    return this.database.engine;
  }

  /** Whether one row can be told from the others, and so has a page of its own. */
  get addressable(): boolean {
    return this.key.length > 0 || this.table.rowId !== null;
  }

  /** Why nothing can be written. */
  get readOnlyReason(): Message | null {
    if (this.database.readOnly) return msg('The database is open read-only.');
    if (this.table.kind === 'view') return msg('A view is read-only.');
    if (this.table.kind === 'virtual') return msg('A virtual table is read-only.');
    return this.addressable ? null : msg('This table is read-only, because it has no key to tell its rows apart.');
  }

  field(name: string): Field {
    const field = this.byName.get(name);
    if (field) return field;
    throw new QueryError(this.noSuchProperty(name, this.fields));
  }

  noSuchProperty(name: string, suggestions: readonly Field[]): Message {
    const names = suggestions.map((field) => field.name);
    return msg('{model} has no property “{name}”. {advice}', { model: this.name, name, advice: suggest(name, names) });
  }

  relation(name: string): Relation {
    const relation = this.relations.get(name);
    if (relation) return relation;
    const advice = suggest(name, this.relations.keys());
    throw new QueryError(msg('{model} has no relationship “{name}”. {advice}', { model: this.name, name, advice }));
  }

  fieldForColumn(name: string): Field | undefined {
    return this.fields.find((field) => field.column && this.engine.sameName(field.column.name, name));
  }

  /** Whether a preview cuts this field short. What rows are matched by is always whole. */
  isPreviewed(field: Field): boolean {
    return field.type.large === true && !field.primary && !this.referenced.has(field);
  }

  /** Text that came back damaged would find no row, and NULL would find several, so then the row number stands in. */
  keyFrom(values: readonly Stored[], rowId: Stored | undefined): RowKey | null {
    const usable = values.every((value) => value !== null && !isDamaged(value));
    if (values.length > 0 && (usable || typeof rowId !== 'bigint')) return new RowKey(values);
    return typeof rowId === 'bigint' ? new RowKey([rowId], true) : null;
  }

  /** Null for a record that has no row, or is of a view with no key. */
  keyOf(record: BreadModel): RowKey | null {
    const { stored, rowId } = stateOf(record);
    if (!stored) return null;
    return this.keyFrom(
      this.key.map((field) => stored[field.index] ?? null),
      rowId,
    );
  }

  encodeKey(key: RowKey): string {
    return encodeKey(
      key,
      this.key.map((field) => field.column),
    );
  }

  /** The record's segment in URLs. */
  idOf(record: BreadModel): string | null {
    const key = this.keyOf(record);
    return key && this.encodeKey(key);
  }

  /** Null for a segment that can name no row of this table. */
  decodeKey(id: string): RowKey | null {
    const key = decodeKey(id);
    const fits = key?.byRowId ? this.table.rowId !== null : key?.values.length === this.key.length;
    return fits ? key : null;
  }

  /** The record's own title, unless that is blank. */
  titleOf(record: BreadModel): string {
    const title = String(record.getTitle() ?? '').trim() || this.defaultTitle(record);
    return title.length > TITLE_LENGTH ? `${title.slice(0, TITLE_LENGTH)}…` : title;
  }

  defaultTitle(record: BreadModel): string {
    const title = this.titleFields.map((field) => field.show(record).text).join(' ');
    if (title.trim()) return title;
    const key = this.keyOf(record);
    return key ? this.titleOfKey(key) : this.label;
  }

  titleOfKey({ values }: RowKey): string {
    return `${this.label} ${values.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : value)).join(', ')}`;
  }
}
