import { msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { BreadModel } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Relation } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { whereKeys } from '../../model/read/storedRows.js';
import { whereRelated } from '../../model/read/whereRelated.js';
import { insertRecord } from '../../model/write/insertRecord.js';
import { meetCondition, passKey } from '../../model/write/links.js';
import { HttpError } from '../HttpError.js';
import { editableFields, FieldSet } from './FieldSet.js';
import type { Posted } from './Posted.js';

/** The children that a parent's form shows. The others are edited on their own pages. */
export const INLINE_ROWS = 20;
const MAX_POSTED_ROWS = 200;
const MAX_COLUMNS = 7;

export interface ChildRow {
  /** `k` and the record's id, or `n` and a number. */
  token: string;
  fields: FieldSet;
  isNew: boolean;
  removed: boolean;
}

/** The rows of one child table on its parent's form. */
export class ChildRows {
  readonly name: string;
  readonly columns: Field[];
  readonly canAdd: boolean;
  readonly canDelete: boolean;
  rows: ChildRow[] = [];
  /** The parent has children that are not shown. */
  more = false;

  private constructor(readonly relation: Relation) {
    const { target, foreign, where } = relation;
    const access = accessTo(target);
    const fixed = (field: Field): boolean => foreign.includes(field) || Object.hasOwn(where ?? {}, field.name);
    const offered = new Set([...editableFields(target, 'edit'), ...editableFields(target, 'add')]);
    const fitting = target.fields.filter(
      (field) => offered.has(field) && !fixed(field) && !field.type.secret && !field.holdsFile,
    );
    const optional = fitting.filter((field) => !field.isNeeded && !field.secondary);
    const room = Math.max(MAX_COLUMNS - fitting.filter((field) => field.isNeeded).length, 0);
    this.name = `_bread_row.${relation.name}`;
    this.columns = fitting.filter((field) => field.isNeeded || optional.slice(0, room).includes(field));
    this.canAdd =
      access.can('add') && target.fields.every((field) => !field.isNeeded || fixed(field) || fitting.includes(field));
    this.canDelete = access.can('delete');
  }

  static allOf(mapping: Mapping): ChildRows[] {
    return [...mapping.relations.values()]
      .filter(
        (relation) => relation.inline && accessTo(mapping).canFollow(relation) && accessTo(relation.target).can('edit'),
      )
      .map((relation) => new ChildRows(relation))
      .filter(({ columns }) => columns.length > 0);
  }

  get changedRows(): ChildRow[] {
    return this.rows.filter(({ removed, fields, isNew }) => (removed ? !isNew : fields.isChanged || fields.hasError));
  }

  row(token: string, stored?: AnyRecord): ChildRow {
    const { target, name } = this.relation;
    const mode = stored ? 'edit' : 'add';
    const fields = editableFields(target, mode).filter((field) => this.columns.includes(field));
    const record = stored ?? target.manager.newRecord();
    return {
      token,
      fields: new FieldSet(target, record, mode, fields, `_bread_child.${name}.${token}.`),
      isNew: !stored,
      removed: false,
    };
  }

  async load(parent: BreadModel): Promise<void> {
    const { target, orderBy, owner } = this.relation;
    if (!owner.keyOf(parent)) return;
    const page = await target.manager.getPage({
      where: whereRelated(this.relation, parent),
      orderBy,
      size: INLINE_ROWS,
    });
    this.rows = page.records.map((record) => this.row(`k${target.idOf(record)}`, record));
    this.more = page.next !== null;
  }

  /** Only this parent's own children are looked for, whatever ids were posted. */
  async read(parent: BreadModel, posted: Posted): Promise<void> {
    const { target } = this.relation;
    const tokens = [...new Set(posted.all(this.name))];
    if (tokens.length > MAX_POSTED_ROWS)
      throw new HttpError(413, msg('One save takes at most {count} child rows.', { count: MAX_POSTED_ROWS }));
    const keys = tokens.flatMap((token) => (token.startsWith('k') && target.decodeKey(token.slice(1))) || []);
    const where = [whereRelated(this.relation, parent), whereKeys(target, keys)];
    const records = keys.length > 0 ? await target.manager.getList({ where }) : [];
    const byToken = new Map(records.map((record) => [`k${target.idOf(record)}`, record]));
    this.more = posted.get(`${this.name}.more`) !== undefined;
    for (const token of tokens) {
      const row = this.row(token, byToken.get(token));
      const { fields } = row;
      row.removed = posted.ticked('remove', fields.prefix) && (row.isNew || this.canDelete);
      if (row.isNew && (row.removed || !fields.isTouched(posted))) {
        if (!row.removed && token.startsWith('n')) this.rows.push(row);
        continue;
      }
      if (row.isNew && token.startsWith('k') && !posted.get(`${fields.prefix}_bread_new`)) {
        posted.set(`${fields.prefix}_bread_seen`, '');
        fields.problems.push(msg('This row has been deleted or moved in the meantime. Save again to add it anew.'));
      }
      if (row.removed) fields.hold(posted);
      else fields.read(posted, 0);
      this.rows.push(row);
    }
    if (posted.get('_bread_more') === this.relation.name && this.canAdd) {
      this.rows.push(
        this.row(`n${Math.max(0, ...tokens.map((token) => Number(/^n(\d+)$/.exec(token)?.[1] ?? 0))) + 1}`),
      );
    }
  }

  /** Removes first, so that a unique value can pass from one row to another. */
  async saveStored(): Promise<void> {
    const { manager } = this.relation.target;
    const rows = this.changedRows.filter(({ isNew }) => !isNew);
    for (const { fields, removed } of rows) if (removed) await fields.write(() => manager.delete(fields.record));
    for (const { fields, removed } of rows) if (!removed) await fields.write(() => manager.update(fields.record));
  }

  async saveNew(parent: BreadModel): Promise<void> {
    const { target, native, foreign } = this.relation;
    for (const { fields } of this.changedRows.filter(({ isNew }) => isNew)) {
      const { record } = fields;
      const trusted = [...passKey(parent, native, record, foreign), ...meetCondition(this.relation, record)];
      await fields.write(() => insertRecord(target, record, new Set(trusted)));
    }
  }
}
