import type { Expression, SqlBool } from 'kysely';
import { adopt } from './adopt.js';
import type { BreadDatabase } from './BreadDatabase.js';
import type { BreadModel } from './BreadModel.js';
import type {
  AvailableFilter,
  Children,
  CustomAction,
  FieldAccess,
  Filters,
  Inheritance,
  ModelClass,
  NamedView,
  Properties,
  Relationships,
  SummaryItem,
} from './declarations.js';
import { QueryError } from './errors.js';
import { availableFilters } from './mapping/availableFilters.js';
import type { Mapping } from './mapping/Mapping.js';
import type { Permission, User } from './Policy.js';
import type {
  AnyRecord,
  Criteria,
  Key,
  ListOptions,
  Loaded,
  OrderBy,
  Page,
  PageOptions,
  PropertyName,
  RelationshipName,
  Values,
  Where,
  With,
} from './queryOptions.js';
import { RecordList } from './RecordList.js';
import { checked } from './read/checkOptions.js';
import { aggregate, countRows } from './read/counts.js';
import { fetchPage } from './read/fetchPage.js';
import { fetchByKey, fetchList, yieldList } from './read/fetchRecords.js';
import { loadRelated } from './read/loadRelated.js';
import { matches, type Select, select } from './read/select.js';
import { addMany } from './write/addMany.js';
import { addRecord } from './write/addRecord.js';
import { copyRecord } from './write/copyRecord.js';
import { deleteRecord } from './write/deleteRecord.js';
import { newRecord } from './write/newRecord.js';
import { persist } from './write/persist.js';
import { updateRecord } from './write/updateRecord.js';

type Hook = void | Promise<void>;

/**
 * How one table is stored and shown. A subclass declares the fields, and overrides what it needs to.
 *
 * The collaborators work on any model, so this face is where their records and options get their types.
 */
export abstract class BreadManager<M extends BreadModel = AnyRecord> {
  abstract fetchClass: ModelClass<M>;
  abstract tableName: string;
  abstract properties: Properties<M>;
  /** An attached database or a schema other than the default. */
  tableSchema?: string;
  tableAlias?: string;
  label?: string;
  pluralLabel?: string;
  defaultOrderBy?: OrderBy<M>;
  /** Default: a filter for each foreign key, choice and yes/no. */
  availableFilters?: Filters<M>;
  /** Default: the table's full-text index if it has one, or else every text field. */
  searchFields?: readonly PropertyName<M>[];
  /** A PostgreSQL tsvector column to search. */
  searchVector?: string;
  /** Default: every model that has a foreign key to this one. */
  children?: Children;
  relationships?: Relationships<M>;
  inheritance?: Inheritance<M>;
  views?: readonly NamedView[];

  constructor(readonly db: BreadDatabase) {}

  /** @internal */
  get mapping(): Mapping {
    return this.db.mappingOf(this);
  }

  async getList<const W extends With<M> | undefined = undefined>(
    options: ListOptions<M, W> = {},
  ): Promise<Loaded<M, W>[] & RecordList<M>> {
    const records = (await fetchList(this.mapping, checked(options))) as M[];
    return RecordList.holding(records, (values) => this.newRecord(values)) as Loaded<M, W>[] & RecordList<M>;
  }

  /** One page by cursor, which costs the same at any depth. It stops at the time limit. */
  async getPage<const W extends With<M> | undefined = undefined>(
    options: PageOptions<M, W> = {},
  ): Promise<Page<Loaded<M, W>>> {
    return (await fetchPage(this.mapping, checked(options))) as Page<Loaded<M, W>>;
  }

  /** Streams records from one snapshot, in constant memory. */
  async *yieldList(options: Omit<ListOptions<M>, 'with'> = {}): AsyncGenerator<M> {
    for await (const batch of yieldList(this.mapping, checked(options))) yield* batch as M[];
  }

  async count(options: Criteria<M> = {}): Promise<number> {
    return countRows(this.mapping, checked(options));
  }

  /** Null when no row matches. An average is a number; otherwise a decimal stays text and an integer exact. */
  async aggregate(
    kind: 'sum' | 'avg' | 'min' | 'max',
    property: PropertyName<M>,
    options: Criteria<M> = {},
  ): Promise<string | number | bigint | null> {
    return aggregate(this.mapping, kind, property, checked(options));
  }

  /** `forUpdate` locks the row until the transaction ends. */
  async get<const W extends With<M> | undefined = undefined>(
    key: Key,
    options: { with?: W; forUpdate?: boolean } = {},
  ): Promise<Loaded<M, W> | null> {
    const record = await fetchByKey(this.mapping, key, options.forUpdate);
    if (record && options.with) await loadRelated(this.mapping, [record], options.with as With);
    return record as Loaded<M, W> | null;
  }

  /** The first record that matches, or null. */
  async getBy<const W extends With<M> | undefined = undefined>(
    where: Where<M>,
    options: { with?: W; orderBy?: OrderBy<M> } = {},
  ): Promise<Loaded<M, W> | null> {
    if (!where) throw new QueryError('getBy needs a condition. Give {} for any record.');
    return (await this.getList({ ...options, where, limit: 1 }))[0] ?? null;
  }

  /** Loads relationships into records that are already there. */
  async load<const W extends With<M>>(records: readonly M[], relationships: W): Promise<Loaded<M, W>[]> {
    const { mapping } = this;
    await loadRelated(
      mapping,
      records.map((record) => adopt(mapping, record)),
      relationships as With,
    );
    return records as Loaded<M, W>[];
  }

  /** A Kysely query that gives records. Its table is `self`, and each joined relationship is a table of its name. */
  select<Tables = object>(options: { join?: readonly RelationshipName<M>[] } = {}): Select<M, Tables> {
    return select(this.mapping, options.join ?? []) as Select<M, Tables>;
  }

  /** `where` as a condition for `select()`. */
  matches(where: Where<M>): Expression<SqlBool> {
    return matches(this.mapping, where as Where);
  }

  newRecord(values: Values<M> = {} as Values<M>): M {
    return newRecord(this.mapping, values) as M;
  }

  async add(values: Values<M> | M): Promise<M> {
    const record = newRecord(this.mapping, values);
    await addRecord(this.mapping, record);
    return record as M;
  }

  /** Adds rows in few statements, all or none, and gives back no records. `keepKeys` lets them give their keys. */
  async addMany(rows: readonly Values<M>[], options: { keepKeys?: boolean } = {}): Promise<void> {
    return addMany(this.mapping, rows, options.keepKeys === true);
  }

  /** Writes the properties that have changed, and nothing if none has. */
  async update(record: M): Promise<M> {
    await updateRecord(this.mapping, adopt(this.mapping, record));
    return record;
  }

  async delete(key: Key): Promise<void> {
    return deleteRecord(this.mapping, key);
  }

  /** `with` names the manyToMany relationships whose links, and the others whose children, are copied too. */
  async copy(key: Key, changes: Values<M> = {} as Values<M>, options: { with?: readonly string[] } = {}): Promise<M> {
    return (await copyRecord(this.mapping, key, changes, options.with ?? [])) as M;
  }

  /** Saves the record and every related record that it holds, in one transaction. */
  async persist(record: M): Promise<M> {
    await persist(this.mapping, record);
    return record;
  }

  async getAvailableFilters(): Promise<AvailableFilter[]> {
    return availableFilters(this.mapping);
  }

  // Hooks run inside the write's transaction, and free of the user's restrictions.

  beforeInsert(_record: M): Hook {}
  afterInsert(_record: M): Hook {}
  beforeUpdate(_record: M, _changed: string[]): Hook {}
  afterUpdate(_record: M, _changed: string[]): Hook {}
  beforeDelete(_record: M): Hook {}
  afterDelete(_record: M): Hook {}
  afterLoad(_record: M): Hook {}

  getRecordClass(row: Readonly<Record<string, unknown>>): ModelClass<M> {
    const { inheritance } = this;
    const value = String(inheritance && row[inheritance.property]);
    return (inheritance && Object.hasOwn(inheritance.classes, value) && inheritance.classes[value]) || this.fetchClass;
  }

  /** Figures to show above a list. `criteria` are the list's own filters and search. */
  getSummary(_criteria: Criteria<M>): SummaryItem[] | Promise<SummaryItem[]> {
    return [];
  }

  getCustomActions(): CustomAction<M>[] {
    return [];
  }

  getForegroundColor(_record: M): string | null {
    return null;
  }

  getBackgroundColor(_record: M): string | null {
    return null;
  }

  /** Narrows what the user's role allows. */
  allows(_user: User, _permission: Permission): boolean {
    return true;
  }

  getFieldAccess(_user: User): FieldAccess<M> {
    return {};
  }

  getVisibleRows(_user: User): Where<M> | null {
    return null;
  }

  /** @internal Lets the work that only an override needs be skipped. */
  overrides(method: keyof BreadManager): boolean {
    return this[method] !== BreadManager.prototype[method];
  }
}
