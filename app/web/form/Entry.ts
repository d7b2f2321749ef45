import type { Stored } from '../../db/values.js';
import { type Message, msg } from '../../messages/Message.js';
import { type BreadModel, stateOf } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import { isBlank } from '../../model/write/validate.js';
import { MEGABYTE } from '../../transfer/limits.js';
import { Exact, ValueError } from '../../types/PropertyType.js';
import { exactKeyText, readExactKey } from '../list/keyText.js';
import type { Upload } from '../readBody.js';
import { type Content, normalize, ofContent, ofStored, type Seen } from './fingerprints.js';
import type { Posted } from './Posted.js';
import { presentTime } from './presentTime.js';

/** `bulk` has no record behind it, so whatever is in the control counts. */
export type Mode = 'add' | 'edit' | 'copy' | 'bulk';

interface StartingValue {
  stored: Stored;
  text: string;
  isNull: boolean;
  usesDefault: boolean;
}

/** Bytes in a column of another type can only be replaced by a file too. */
function takesFile(field: Field, stored: Stored): boolean {
  return field.holdsFile || (Buffer.isBuffer(stored) && !field.relation);
}

/** What a control starts with: the record's value or, on Add, the column's constant default or the present time. */
function startingValue(field: Field, record: BreadModel, mode: Mode): StartingValue {
  const isUnset = mode === 'add' && isBlank(field.valueIn(record));
  const constant = isUnset ? field.column?.default?.value : undefined;
  const usesDefault = constant !== undefined;
  const stored = usesDefault ? constant : field.storedIn(record);
  const value = usesDefault ? field.load(stored) : (field.valueIn(record) ?? null);
  const isNull = value === null && stored === null;
  const start = { stored, isNull, usesDefault };
  if (takesFile(field, stored)) return { ...start, text: '' };
  // One part of a composite key has a box of its own, which stays readable where it can.
  const key = (field.relation?.native.length === 1 || Buffer.isBuffer(stored)) && exactKeyText(field, stored);
  if (key) return { ...start, text: key };
  if (value === null && !isNull) return { ...start, text: String(stored) };
  return { ...start, text: field.toInput(value, stored) || (isUnset ? presentTime(field) : '') };
}

function fileValue({ tooLarge, content }: Upload, maxUpload: number): Exact {
  if (!tooLarge) return new Exact(content);
  throw new ValueError(msg('This file is larger than the limit of {size} MB.', { size: maxUpload / MEGABYTE }));
}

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
    const { type } = field;
    const { stored, text, isNull, usesDefault } = startingValue(field, record, mode);
    const misfit = stored !== null && field.fit(stored) === undefined;
    const isFile = takesFile(field, stored);
    const isText = !isFile && type.textual === true && !field.relation && !type.choices;
    const canBeNull = field.nullable && !this.isNewKey;

    this.name = prefix + field.name;
    this.widget = isFile ? 'file' : this.#widgetFor(text, misfit, isNull);
    this.hasNullBox = canBeNull && prefix === '' && (isText || isFile || (type.secret === true && !isNull));
    const leftToDefault = mode === 'add' && field.hasDefault && !usesDefault;
    const ticked = this.hasNullBox && isText && !leftToDefault && (isNull || (mode === 'add' && text === ''));
    this.content = this.current = { text: this.widget === 'checkbox' && isNull ? 'false' : text, isNull: ticked };
    this.seen = { stored: ofStored(field.storedIn(record)), shown: ofContent(this.current) };
  }

  /** A new record's key, which the user has to give. SQLite would take a blank one, and even NULL. */
  get isNewKey(): boolean {
    const { mode, field } = this;
    return (
      (mode === 'add' || mode === 'copy') &&
      field.primary &&
      !field.hasDefault &&
      field.mapping.key.length === 1 &&
      !field.mapping.manager.overrides('beforeInsert')
    );
  }

  /** A browser empties a date, and drops the line breaks of a text, that its control cannot hold. */
  #widgetFor(text: string, misfit: boolean, isNull: boolean): string {
    const { type, nullable, hasDefault } = this.field;
    if (type.secret) return type.widget;
    if (type.kind === 'bytes') return 'text';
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

  /** The text by which the record that this field points to is found. */
  get keyText(): string {
    const { field, record, content, current } = this;
    return (content.text === current.text && exactKeyText(field, field.storedIn(record))) || content.text;
  }

  /** Takes text that did not come from the form, such as an address's. */
  prefill(text: string): void {
    this.content = { text, isNull: false };
  }

  /** Whether the user has changed the control. */
  isTouched(posted: Posted, seen: Seen | undefined): boolean {
    const content = this.#postedContent(posted, seen);
    return content !== null && (posted.files.has(this.name) || !this.#shows(content, (seen ?? this.seen).shown));
  }

  /** `seen` is what the form remembered. A program may post without it, and then meets no conflict. */
  read(posted: Posted, seen: Seen | undefined, maxUpload: number): void {
    const content = this.#postedContent(posted, seen);
    if (!content || posted.ticked('theirs', this.name)) return;
    if (!this.isTouched(posted, seen) && !this.#countsUntouched()) return;

    const { secret } = this.field.type;
    const { text, isNull } = content;
    const before = seen ?? this.seen;
    const upload = posted.files.get(this.name);
    // A ticked box wins over the text that was there, and typed text wins over a box that was ticked already.
    const clears = isNull && !upload && (text === '' || this.#shows({ text, isNull: false }, before.shown));
    this.content = { text: secret ? '' : text, isNull: clears };
    this.changed = true;
    this.needsAgain = upload !== undefined || (secret === true && text !== '');
    try {
      if (upload) this.value = fileValue(upload, maxUpload);
      else this.value = secret && !clears ? text : this.valueFor(this.record);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      this.error = error.reason;
    }
    if (this.mode === 'edit' && before.stored !== this.seen.stored) this.#meetOtherChange();
  }

  /** Shows what was typed again without judging or writing it. A later `read` still meets any conflict. */
  hold(posted: Posted, seen: Seen | undefined): void {
    if (!this.isTouched(posted, seen)) return;
    this.content = this.#postedContent(posted, seen) ?? this.content;
    this.seen = seen ?? this.seen;
  }

  /** Null where the post does not have the control. */
  #postedContent(posted: Posted, seen: Seen | undefined): Content | null {
    const { name } = this;
    const text = posted.get(name) ?? (posted.ticked('checkbox', name) ? 'false' : undefined);
    const isNull = posted.ticked('null', name) || (!seen && text === '' && this.current.isNull);
    if (text === undefined && !isNull && !posted.files.has(name)) return null;
    return { text: this.widget === 'file' ? '' : normalize(text ?? ''), isNull };
  }

  /** Someone else has changed the field too, which is no conflict if they gave it the same value. */
  #meetOtherChange(): void {
    const mine = this.content.isNull && this.hasNullBox ? { text: '', isNull: true } : this.content;
    if (!this.needsAgain && this.widget !== 'file' && this.#shows(mine, this.seen.shown)) this.changed = false;
    else this.conflict = true;
  }

  /** The typed text as a value for `record`, whose stored value says how it is to be spelt. */
  valueFor(record: BreadModel): unknown {
    const { field } = this;
    const { text, isNull } = this.content;
    if (isNull) return null;
    const key = field.relation && readExactKey(text);
    if (key) return key;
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
