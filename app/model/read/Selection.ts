import { type RawBuilder, sql } from 'kysely';
import { type Stored, toPlain } from '../../db/values.js';
import { accessTo } from '../Access.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { Relation } from '../mapping/Relation.js';
import type { AnyRecord } from '../queryOptions.js';
import { Scope } from './Scope.js';

/** `title` loads just enough to name a record and link to it. */
export type Detail = 'whole' | 'preview' | 'title';

type StoredValues = readonly (Stored | undefined)[];

const selections = new WeakMap<Mapping, Partial<Record<Detail, Selection>>>();

export function maskFor(field: Field): unknown {
  return field.type.textual && !field.nullable ? '' : null;
}

/** Makes `record` stand for the row whose stored values are given by field index. */
function fill(mapping: Mapping, record: BreadModel, stored: StoredValues, hidden: ReadonlySet<Field>): void {
  const values = record as AnyRecord;
  const state = stateOf(record);
  let misfits: Field[] | null = null;
  for (const field of mapping.fields) {
    const raw = stored[field.index];
    if (raw === undefined) continue;
    let value = hidden.has(field) ? maskFor(field) : field.fit(raw);
    if (state.preview && typeof raw === 'object' && raw !== null && mapping.isPreviewed(field)) value = null;
    if (value === undefined) {
      value = toPlain(raw);
      misfits = [...(misfits ?? []), field];
    }
    values[field.name] = value;
  }
  state.mapping = mapping;
  state.stored = stored;
  state.misfits = misfits;
  state.masked = hidden.size > 0 ? hidden : null;
}

function newFor(mapping: Mapping, stored: StoredValues, choosesClass: boolean): AnyRecord {
  const { manager, fields } = mapping;
  if (!choosesClass) return new manager.fetchClass();
  const row = Object.fromEntries(fields.map((field) => [field.name, field.load(stored[field.index] ?? null)]));
  return new (manager.getRecordClass(row))();
}

/** Fills a manyToOne from the fields that were joined through it, and from the key that joined them. */
function fillPartial(relation: Relation, record: AnyRecord): void {
  const { target, native, foreign, owner } = relation;
  const stored: (Stored | undefined)[] = [];
  for (const field of owner.fields) {
    if (field.path.length === 1 && field.path[0] === relation) stored[field.origin.index] = field.storedIn(record);
  }
  const keys = native.map((field) => field.storedIn(record));
  for (const [at, field] of foreign.entries()) stored[field.index] = keys[at];
  const related = keys.includes(null) ? null : newFor(target, stored, target.manager.inheritance !== undefined);
  if (related) fill(target, related, stored, accessTo(target).hidden);
  record[relation.name] = related;
  stateOf(record).rememberRelated(relation.name, related ? [related] : []);
}

/** Runs `afterLoad`. What it changes is how the row looks to the model, and is not a change to save. */
async function afterLoad(mapping: Mapping, records: readonly BreadModel[]): Promise<void> {
  if (!mapping.manager.overrides('afterLoad')) return;
  for (const record of records) {
    await mapping.manager.afterLoad(record as AnyRecord);
    stateOf(record).baseline = mapping.fields.map((field) => {
      const value = field.valueIn(record);
      if (value instanceof Uint8Array) return Buffer.from(value);
      return field.type.kind === 'json' ? structuredClone(value) : value;
    });
  }
}

/** Records from rows of stored values by field index, each followed by its row number if the table has one. */
export async function toRecords(
  mapping: Mapping,
  rows: readonly StoredValues[],
  preview = false,
): Promise<AnyRecord[]> {
  const { manager, fields, table } = mapping;
  const access = accessTo(mapping);
  const choosesClass = manager.inheritance !== undefined || manager.overrides('getRecordClass');
  const partial = [...mapping.relations.values()].filter((relation) => relation.partial && access.canFollow(relation));
  const records = rows.map((stored) => {
    const record = newFor(mapping, stored, choosesClass);
    const state = stateOf(record);
    const rowId = table.rowId === null ? null : stored[fields.length];
    state.preview = preview;
    state.rowId = typeof rowId === 'bigint' ? rowId : null;
    fill(mapping, record, stored, access.hidden);
    for (const relation of partial) fillPartial(relation, record);
    return record;
  });
  await afterLoad(mapping, records);
  return records;
}

/** The columns that make a record. The list is the same for every query and user, so it is compiled once. */
export class Selection {
  readonly #columns: RawBuilder<unknown>;
  readonly #joined: Field[];
  readonly #fields: Field[];

  private constructor(
    readonly mapping: Mapping,
    readonly detail: Detail,
  ) {
    const { fields, key, titleFields, manager, engine, table } = mapping;
    const plain =
      manager.fetchClass.prototype.getTitle === Object.getPrototypeOf(manager.fetchClass.prototype).getTitle;
    const narrow = detail === 'title' && plain && mapping.exposure !== 'declared';
    const wanted = (field: Field): boolean =>
      key.includes(field) || titleFields.includes(field) || mapping.referenced.has(field);
    this.#fields = narrow ? fields.filter(wanted) : fields;
    this.#joined = this.#fields.filter((field) => field.path.length > 0);
    const scope = new Scope(mapping);
    const columns = this.#fields.map((field) =>
      detail !== 'whole' && mapping.isPreviewed(field)
        ? engine.preview(scope.value(field), field.origin.column)
        : scope.value(field),
    );
    const list = sql.join(table.rowId === null ? columns : [...columns, scope.column(table.rowId)]);
    const compiled = mapping.database.connection.session.compile(list);
    this.#columns = compiled.parameters.length > 0 ? list : sql.raw(compiled.sql);
  }

  static of(mapping: Mapping, detail: Detail): Selection {
    const made = selections.get(mapping) ?? {};
    selections.set(mapping, made);
    made[detail] ??= new Selection(mapping, detail);
    return made[detail];
  }

  columns(scope: Scope): RawBuilder<unknown> {
    for (const field of this.#joined) scope.join(field);
    return this.#columns;
  }

  toRecords(rows: readonly Stored[][]): Promise<AnyRecord[]> {
    const { fields } = this.mapping;
    const spread = (row: Stored[]): StoredValues => {
      const stored: (Stored | undefined)[] = [];
      for (const [at, field] of this.#fields.entries()) stored[field.index] = row[at];
      stored[fields.length] = row[this.#fields.length];
      return stored;
    };
    return toRecords(this.mapping, this.#fields === fields ? rows : rows.map(spread), this.detail !== 'whole');
  }
}
