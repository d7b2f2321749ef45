import { type Message, msg } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import { accessTo } from '../../model/Access.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isParent, type Relation } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { copyRelated, newCopy } from '../../model/write/copyRecord.js';
import type { ActionContext } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';
import { recordTitle } from '../record/recordTitles.js';
import { ChildRows } from './ChildRows.js';
import { editableFields, FieldSet } from './FieldSet.js';
import { LinkSet } from './LinkSet.js';
import type { Posted } from './Posted.js';
import { type Reference, readReferences, referencesOf } from './references.js';

type FormMode = 'add' | 'edit' | 'copy';

/** The Add, Edit or Copy form of one record, with its links and its children. */
export class RecordForm {
  readonly fields: FieldSet;
  readonly references: Reference[];
  readonly links: LinkSet[];
  readonly children: ChildRows[];
  /** The relationships that a copy can bring along, and whether it does. */
  readonly along = new Map<Relation, boolean>();
  /** Why the form was not saved, where that is no field's fault. */
  notice: Message | null = null;

  constructor(
    readonly mapping: Mapping,
    readonly mode: FormMode,
    /** The record that is edited or copied. */
    readonly source: AnyRecord | null,
    /** The source's title, from before anything typed was put into it. */
    readonly title = '',
  ) {
    const record = source && mode === 'copy' ? newCopy(mapping, source) : (source ?? mapping.manager.newRecord());
    this.fields = new FieldSet(mapping, record, mode, editableFields(mapping, mode));
    this.references = referencesOf(this.fields);
    this.links = mode === 'copy' ? [] : LinkSet.allOf(mapping);
    this.children = mode === 'copy' ? [] : ChildRows.allOf(mapping);
    for (const relation of mode === 'copy' ? mapping.relations.values() : []) {
      const { through, target } = relation;
      const allowed = accessTo(mapping).canFollow(relation) && accessTo(through?.link.target ?? target).can('add');
      if (!isParent(relation) && allowed) this.along.set(relation, through !== undefined);
    }
  }

  /** The form that the route asks for. */
  static async open(context: ActionContext): Promise<RecordForm> {
    const mode = context.params.id === undefined ? 'add' : context.route.params.copy ? 'copy' : 'edit';
    const mapping = context.mapping(mode === 'edit' ? 'edit' : 'add');
    if (mode === 'add') return new RecordForm(mapping, mode, null);
    const source = await context.record();
    return new RecordForm(mapping, mode, source, await recordTitle(mapping, source));
  }

  get #fieldSets(): FieldSet[] {
    return [this.fields, ...this.children.flatMap((rows) => rows.changedRows.map((row) => row.fields))];
  }

  get hasConflict(): boolean {
    return this.#fieldSets.some((fields) => fields.hasConflict);
  }

  get hasError(): boolean {
    return this.#fieldSets.some((fields) => fields.hasError) || this.links.some((links) => links.error);
  }

  get isChanged(): boolean {
    return (
      this.mode !== 'edit' ||
      this.#fieldSets.length > 1 ||
      this.fields.isChanged ||
      this.links.some((links) => links.isChanged)
    );
  }

  /** Gets a first showing ready. `query` fills fields in on Add. */
  async load(query: URLSearchParams): Promise<void> {
    for (const [name, text] of this.mode === 'add' ? query : []) {
      if (name.startsWith('_bread')) continue;
      if (!this.mapping.byName.has(name)) {
        const advice = suggest(
          name,
          this.fields.entries.map((entry) => entry.field.name),
        );
        throw new HttpError(400, msg('The parameter “{name}” names no field. {advice}', { name, advice }));
      }
      this.fields.entry(name)?.prefill(text);
    }
    for (const rows of this.children) await rows.load(this.fields.record);
  }

  async read(posted: Posted, maxUpload: number): Promise<void> {
    await readReferences(this.references, posted);
    this.fields.read(posted, maxUpload);
    for (const links of this.links) links.read(posted);
    for (const rows of this.children) await rows.read(this.fields.record, posted);
    for (const relation of this.along.keys())
      this.along.set(relation, posted.all('_bread_along').includes(relation.name));
  }

  /** Puts what was read into the records, and says whether they can be saved. */
  async check(): Promise<boolean> {
    for (const fields of this.#fieldSets) {
      if (fields !== this.fields && !fields.isChanged) continue;
      fields.apply();
      await fields.check();
    }
    return !this.hasError && !this.hasConflict;
  }

  /** Call it in a transaction. What is refused is noted beside its control, and thrown. */
  async save(): Promise<AnyRecord> {
    const { fields, source } = this;
    const { manager } = this.mapping;
    // A new key that cascades would move the children from under their rows, so then they go first.
    const early = this.children.filter(({ relation }) =>
      relation.native.some(({ name }) => fields.entry(name)?.changed),
    );
    for (const rows of early) await rows.saveStored();
    const record = await fields.write(() =>
      this.mode === 'edit' ? manager.update(fields.record) : manager.add(fields.record),
    );
    for (const [relation, wanted] of this.along) {
      if (wanted && source) await fields.write(() => copyRelated(relation, source, record));
    }
    for (const links of this.links) await links.save(record);
    for (const rows of this.children) {
      if (!early.includes(rows)) await rows.saveStored();
      await rows.saveNew(record);
    }
    return record;
  }
}
