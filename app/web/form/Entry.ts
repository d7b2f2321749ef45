import { type Message, msg } from '../../messages/Message.js';
import { type BreadModel, stateOf } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import { isBlank } from '../../model/write/validate.js';
import { Exact, ValueError } from '../../types/PropertyType.js';
import { MEGABYTE } from '../readBody.js';
import { type Content, normalize, ofContent, ofStored, type Seen } from './fingerprints.js';
import type { Posted } from './Posted.js';

/** `bulk` has no record behind it, so whatever is in the control counts. */
export type Mode = 'add' | 'edit' | 'copy' | 'bulk';

/** One field of one record on a form: what it showed, what came back, and what that means. */
export class Entry {
  /** The control's name. */
  readonly name: string;
  readonly widget: string;
  /** Whether NULL needs a box of its own, because the empty text is a value too. */
  readonly hasNullBox: boolean;
  /** The record's value as the control would show it now. */
  readonly current: Content;
  content: Content;
  seen: Seen;
  /** Whether `value` is to be written. */
  changed = false;
  value: unknown;
  error: Message | null = null;
  /** Someone else has changed this field too. */
  conflict = false;
  /** A file or a password was sent, which a form cannot hold for the next try. */
  needsAgain = false;

  constructor(
    readonly field: Field,
    readonly record: BreadModel,
    readonly mode: Mode,
    prefix = '',
  ) {
    const { type, column } = field;
    const usesDefault = mode === 'add' && isBlank(field.valueIn(record)) && column?.default?.value !== undefined;
    const stored = usesDefault ? (column?.default?.value ?? null) : field.storedIn(record);
    const value = usesDefault ? field.load(stored) : (field.valueIn(record) ?? null);
    const isNull = value === null && stored === null;
    const misfit = stored !== null && field.fit(stored) === undefined;
    const isFile = type.kind === 'bytes' ? !misfit : Buffer.isBuffer(stored);
    let text = isFile ? '' : value === null && !isNull ? String(stored) : field.toInput(value, stored);
    if (type.kind === 'bytes' && misfit) text = '';

    this.name = prefix + field.name;
    this.widget = isFile || type.kind === 'bytes' ? 'file' : this.#widgetFor(text, misfit, isNull);
    if (this.widget === 'checkbox' && isNull) text = 'false';
    const isText = type.textual === true && !field.relation && !type.choices;
    this.hasNullBox =
      field.nullable && prefix === '' && (isText || this.widget === 'file' || (type.secret === true && !isNull));
    const leftToDefault = mode === 'add' && field.hasDefault && !usesDefault;
    const ticked =
      this.hasNullBox &&
      isText &&
      this.widget !== 'file' &&
      !leftToDefault &&
      (isNull || (mode === 'add' && text === ''));
    this.content = this.current = { text, isNull: ticked };
    this.seen = { stored: ofStored(field.storedIn(record)), shown: ofContent(this.current) };
  }

  /** A browser empties a date, and drops the line breaks of a text, that its control cannot hold. */
  #widgetFor(text: string, misfit: boolean, isNull: boolean): string {
    const { type, nullable, hasDefault } = this.field;
    if (type.secret) return type.widget;
    if (type.widget === 'checkbox') {
      return nullable || misfit || this.mode === 'bulk' || (isNull && (hasDefault || this.mode === 'edit'))
        ? 'select'
        : 'checkbox';
    }
    if (type.choices) return type.widget;
    if (/[\r\n]/.test(text)) return type.widget === 'json' ? 'json' : 'textarea';
    const isMoment = ['date', 'time', 'datetime'].includes(type.kind);
    return isMoment && (misfit || text.startsWith('0000')) ? 'text' : type.widget;
  }

  /** Takes text that did not come from the form, such as an address's. */
  prefill(text: string): void {
    this.content = { text, isNull: false };
  }

  /** `seen` is what the form remembered. A program may post without it, and then meets no conflict. */
  read(posted: Posted, seen: Seen | undefined, maxUpload: number): void {
    const { name, field } = this;
    const upload = posted.files.get(name);
    const text = posted.get(name) ?? (posted.ticked('checkbox', name) ? 'false' : undefined);
    const isNull = posted.ticked('null', name) || (!seen && text === '' && this.current.isNull);
    if ((text === undefined && !upload && !isNull) || posted.ticked('theirs', name)) return;
    const content = { text: this.widget === 'file' ? '' : normalize(text ?? ''), isNull };
    const before = seen ?? this.seen;
    const untouched = !upload && this.#shows(content, before.shown);
    if (untouched && !this.#countsUntouched()) return;

    this.content = field.type.secret ? { text: '', isNull } : content;
    this.changed = true;
    this.needsAgain = upload !== undefined || (field.type.secret === true && content.text !== '');
    // A ticked box wins over the text that was there, and typed text wins over a box that was ticked already.
    const clears =
      isNull && !upload && (content.text === '' || this.#shows({ ...content, isNull: false }, before.shown));
    if (!clears) this.content.isNull = false;
    try {
      if (upload?.tooLarge)
        throw new ValueError(msg('This file is larger than the limit of {size} MB.', { size: maxUpload / MEGABYTE }));
      this.value = upload ? new Exact(upload.content) : clears ? null : this.valueFor(this.record);
      if (field.type.secret && !clears) this.value = content.text;
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      this.error = error.reason;
    }

    if (this.mode !== 'edit' || before.stored === this.seen.stored) return;
    const agrees =
      !this.needsAgain &&
      this.widget !== 'file' &&
      this.#shows(clears && this.hasNullBox ? { text: '', isNull } : this.content, this.seen.shown);
    if (agrees) this.changed = false;
    else this.conflict = true;
  }

  /** The typed text as a value for `record`, whose stored value says how it is to be spelt. */
  valueFor(record: BreadModel): unknown {
    const { field } = this;
    const { text, isNull } = this.content;
    if (isNull) return null;
    const isText = field.type.textual === true && !field.relation;
    if (isText ? text === '' : text.trim() === '') return isText && (this.hasNullBox || !field.nullable) ? '' : null;
    const like = stateOf(record).stored || stateOf(record).exact ? field.storedIn(record) : null;
    return field.parse(typeof like === 'string' && like.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text, like);
  }

  /** A new record has to be given even a blank, where neither its class nor the database would fill it. */
  #countsUntouched(): boolean {
    const { field, mode, record } = this;
    if (mode === 'bulk') return true;
    return (
      mode === 'add' &&
      !field.hasDefault &&
      !field.nullable &&
      (field.valueIn(record) ?? null) === null &&
      this.widget !== 'file'
    );
  }

  /** Whether the content is what was shown, perhaps as a browser or a person spells it. */
  #shows(content: Content, shown: string): boolean {
    if (ofContent(content) === shown) return true;
    const { field } = this;
    if (field.type.textual || field.type.secret || content.text === '') return false;
    try {
      const value = field.parse(content.text);
      return !(value instanceof Exact) && ofContent({ ...content, text: field.toInput(value) }) === shown;
    } catch (error) {
      if (error instanceof ValueError) return false;
      throw error;
    }
  }
}
