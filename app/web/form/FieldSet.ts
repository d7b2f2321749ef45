import { type Message, msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import { type Problem, ValidationError } from '../../model/errors.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { changedFields, unwrapExact } from '../../model/write/changes.js';
import { REQUIRED, toStoredValues } from '../../model/write/validate.js';
import { checkExactKeys } from './checkExactKeys.js';
import { Entry, type Mode } from './Entry.js';
import { decodeSeen, encodeSeen, ofContent, type Seen } from './fingerprints.js';
import type { Posted } from './Posted.js';

/** The fields that a form offers. A key that the database numbers is not asked for. */
export function editableFields(mapping: Mapping, mode: Mode): Field[] {
  const access = accessTo(mapping);
  const isNew = mode === 'add' || mode === 'copy';
  return access.visible.filter((field) =>
    isNew
      ? access.canWrite(field, 'insert') && (!field.column?.autoKey || field.relation)
      : access.canWrite(field, 'update'),
  );
}

/** The controls of one record. Only these are ever read from a post, so nothing else can be written through it. */
export class FieldSet {
  readonly entries: Entry[];
  /** What is wrong that no control stands for. */
  readonly problems: Message[] = [];

  constructor(
    readonly mapping: Mapping,
    readonly record: AnyRecord,
    readonly mode: Mode,
    fields: readonly Field[],
    readonly prefix = '',
  ) {
    this.entries = fields.map((field) => new Entry(field, record, mode, prefix));
  }

  get seen(): { name: string; value: string } {
    const value = encodeSeen(this.entries.map((entry) => [entry.field.name, entry.seen]));
    return { name: `${this.prefix}_bread_seen`, value };
  }

  get isChanged(): boolean {
    return this.entries.some((entry) => entry.changed);
  }

  get hasConflict(): boolean {
    return this.entries.some((entry) => entry.conflict);
  }

  get hasError(): boolean {
    return this.problems.length > 0 || this.entries.some((entry) => entry.error);
  }

  entry(name: string): Entry | undefined {
    return this.entries.find((entry) => entry.field.name === name);
  }

  isTouched(posted: Posted): boolean {
    const seen = this.#seenIn(posted);
    return this.entries.some((entry) => entry.isTouched(posted, seen.get(entry.field.name)));
  }

  #seenIn(posted: Posted): Map<string, Seen> {
    return decodeSeen(posted.get(`${this.prefix}_bread_seen`) ?? '');
  }

  read(posted: Posted, maxUpload: number): void {
    const seen = this.#seenIn(posted);
    for (const entry of this.entries) entry.read(posted, seen.get(entry.field.name), maxUpload);
    // Since the form was opened, a column may have gone, or been closed to the user.
    for (const [name, { shown }] of seen) {
      const text = this.entry(name) ? undefined : posted.get(this.prefix + name);
      if (text === undefined || ofContent({ text, isNull: posted.ticked('null', this.prefix + name) }) === shown)
        continue;
      this.problems.push(msg('“{name}” can no longer be edited, so this was not saved: {text}', { name, text }));
    }
  }

  /** Keeps what was typed for a record that is to be removed, in case the form comes back and it stays after all. */
  hold(posted: Posted): void {
    const seen = this.#seenIn(posted);
    for (const entry of this.entries) entry.hold(posted, seen.get(entry.field.name));
  }

  /** Puts what was changed into the record. */
  apply(): void {
    for (const { field, changed, error, value } of this.entries) if (changed && !error) this.record[field.name] = value;
    unwrapExact(this.mapping, this.record);
  }

  /** Finds what else the manager would refuse, so that one try shows every mistake. */
  async check(): Promise<void> {
    await checkExactKeys(this.entries);
    const changed = changedFields(this.mapping, this.record);
    const problems: Problem[] = [];
    const fields: Field[] = [];
    for (const { field, error, isNewKey } of this.entries) {
      const value = field.valueIn(this.record) ?? '';
      const isBlankNew = this.mode !== 'edit' && value === '';
      const leftToDefault = isBlankNew && field.hasDefault;
      if (isBlankNew && (field.required || isNewKey) && !leftToDefault)
        problems.push({ property: field.name, message: REQUIRED });
      else if (!error && changed.includes(field) && !field.type.secret && !leftToDefault) fields.push(field);
    }
    await toStoredValues(this.record, fields, problems);
    this.report(problems);
  }

  /** Runs a write of the record. What is refused is noted beside its control, and thrown. */
  async write<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof ValidationError) this.report(error.problems);
      throw error;
    }
  }

  report(problems: readonly Problem[]): void {
    const entryFor = ({ property }: Problem): Entry | undefined =>
      property === null ? undefined : this.entry(property);
    // A constraint on several columns is reported for each, and need not be repeated for those without a control.
    const marked = problems.filter(entryFor).map(({ message }) => message.text);
    for (const problem of problems) {
      const { property, message } = problem;
      const entry = entryFor(problem);
      if (!entry && marked.includes(message.text) && message !== REQUIRED) continue;
      const label = property === null ? undefined : (this.mapping.byName.get(property)?.label ?? property);
      if (entry) entry.error ??= message;
      else this.problems.push(label ? msg('{label}: {message}', { label, message }) : message);
    }
  }
}
