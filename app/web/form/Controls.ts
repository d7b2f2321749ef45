import { msg } from '../../messages/Message.js';
import { stateOf } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { MEGABYTE } from '../../transfer/limits.js';
import { formatSize } from '../../types/blob.js';
import type { ActionContext } from '../ActionContext.js';
import { imageType } from '../imageType.js';
import { columnFor } from '../list/Column.js';
import { joinedTitle } from '../list/cells.js';
import { choicesOf } from '../list/choicesOf.js';
import { readExactKey } from '../list/keyText.js';
import type { Choice } from '../list/RelatedOptions.js';
import type { Entry } from './Entry.js';
import { Picker } from './Picker.js';
import type { Posted } from './Posted.js';
import type { Reference } from './references.js';

/** What a template in `fields/` is given, as `it.control`. */
export interface Control {
  widget: string;
  id: string;
  name: string;
  label: string;
  value: string;
  required: boolean;
  help: string | null;
  error: string | null;
  placeholder: string;
  /** It has no label beside it, as in a table of rows. */
  compact: boolean;
  nullBox?: { checked: boolean };
  choices?: Choice[];
  /** The text of a choice of nothing. Null if there is no such choice. */
  none?: string | null;
  /** Where a picker searches. */
  optionsUrl?: string;
  /** What a picker's value was, where the form has to tell that it changed. */
  was?: string;
  currencySign?: string;
  file?: { size: string | null; url: string | null; image: boolean; limit: string };
  conflict?: { theirs: string; mine: string };
}

/** Whether the column is unique by itself, and holds a value that a second record therefore cannot have. */
function mustDiffer({ field, record }: Entry): boolean {
  const { mapping, column } = field;
  if (field.storedIn(record) === null) return false;
  if (field.primary && mapping.key.length === 1) return true;
  return mapping.table.indexes.some(
    ({ unique, columns }) => unique && columns.length === 1 && columns[0] === column?.name,
  );
}

/** Makes the view models of one page's controls. Each picker's records are fetched once, however many rows use it. */
export class Controls {
  readonly #pickers = new Map<Field, Picker | null>();
  readonly #titles = new Map<Picker, Map<string, string>>();
  #count = 0;

  constructor(
    readonly context: ActionContext,
    readonly posted: Posted | null,
    /** Whether what is wrong is shown, which it is not while the user is only searching. */
    readonly showsErrors: boolean,
  ) {}

  /** Fetches the titles of the records that these entries point to, in one query for each foreign key whose title was not joined. */
  async prepare(entries: readonly Entry[]): Promise<void> {
    for (const field of new Set(entries.map((entry) => entry.field))) {
      const picker = field.relation && Picker.of(field.mapping, field.name);
      this.#pickers.set(field, picker);
      if (!picker) continue;
      const titles = new Map<string, string>();
      const unknown = new Set<string>();
      for (const { content, current, record, field: own } of entries) {
        if (own !== field || content.text === '') continue;
        const joined = content.text === current.text && stateOf(record).stored && joinedTitle(columnFor(field), record);
        if (joined) titles.set(content.text, joined);
        else unknown.add(content.text);
      }
      const choices = (await picker.all()) ?? (unknown.size > 0 ? await picker.find([...unknown]) : []);
      for (const { value, label } of choices) titles.set(value, label);
      this.#titles.set(picker, titles);
    }
  }

  blank(widget: string, name: string, label: string): Control {
    const id = `control-${++this.#count}`;
    return {
      widget,
      id,
      name,
      label,
      value: '',
      required: false,
      help: null,
      error: null,
      placeholder: '',
      compact: false,
    };
  }

  async of(entry: Entry, compact = false): Promise<Control> {
    const { t, database } = this.context;
    const { field, content, mode } = entry;
    const control: Control = {
      ...this.blank(entry.widget, entry.name, field.label),
      value: content.text,
      required: this.#isRequired(entry),
      help: compact ? null : field.help,
      error: this.#errorOf(entry),
      compact,
    };
    if (mode === 'add' && field.hasDefault && entry.current.text === '') control.placeholder = t('Set by the database');
    if (mode === 'bulk' && field.nullable && !entry.hasNullBox)
      control.help ??= t('Leave it blank to clear it in all of them.');
    if (field.type.secret && mode === 'edit') control.placeholder = t('Leave blank to keep it');
    if (entry.hasNullBox && entry.widget !== 'file') control.nullBox = { checked: content.isNull };
    if (entry.widget === 'money') control.currencySign = database.locale.currencySign;
    if (entry.widget === 'datetime' && !compact && this.#isInstant(entry)) {
      control.help = [field.help, t('Time zone: {zone}', { zone: database.locale.timeZone })].filter(Boolean).join(' ');
    }
    if (entry.widget === 'file') this.#addFile(control, entry);
    if (entry.conflict) control.conflict = await this.#conflict(entry);
    if (mode === 'copy' && !entry.changed && mustDiffer(entry))
      control.help = t('The copy needs a value of its own here.');

    const picker = entry.widget === 'file' ? null : this.#pickers.get(field);
    const none = field.nullable || content.text === '' ? control.placeholder : null;
    if (picker)
      return { ...control, none, ...(await this.choose(picker, entry.name, this.#chosen(picker, content.text))) };
    // A browser would blank it in a control for dates.
    if (field.relation && readExactKey(content.text)) return { ...control, widget: 'text' };
    const choices = choicesOf(field, t);
    if (!choices) return control;
    if (content.text !== '' && !choices.some(({ value }) => value === content.text))
      choices.unshift({ value: content.text, label: content.text });
    return { ...control, none, choices };
  }

  async ofReference({ name, picker, entries }: Reference): Promise<Control> {
    const textOf = (field: Field): string => entries.find((entry) => entry.field === field)?.keyText ?? '';
    const texts = picker.relation.native.map(textOf);
    const missing = texts.includes('') ? undefined : { value: '?', label: this.#missing(texts.join(', ')) };
    const chosen = (await picker.choiceFor(textOf)) ?? missing;
    const hidesFields = picker.relation.variants !== undefined;
    const conflicted = entries.find((entry) => entry.conflict);
    return {
      ...this.blank('select', name, picker.relation.label),
      ...(await this.choose(picker, name, chosen)),
      value: chosen?.value ?? '',
      was: chosen?.value ?? '',
      none: '',
      required: hidesFields && entries.every((entry) => this.#isRequired(entry)),
      error: hidesFields
        ? (entries.map((entry) => this.#errorOf(entry)).find(Boolean) ??
          (conflicted ? this.context.t('Someone else has changed this too. Save again to keep your choice.') : null))
        : null,
    };
  }

  /** A select of all the records or, for a large table, of the chosen one and what a search has found. */
  async choose(
    picker: Picker,
    name: string,
    chosen: Choice | undefined,
  ): Promise<Pick<Control, 'widget' | 'choices' | 'optionsUrl'>> {
    const all = await picker.all();
    const text = this.posted?.get(`_bread_find.${name}`)?.trim();
    const found = all ?? (text || this.posted?.get('_bread_find') === name ? await picker.search(text ?? '') : []);
    const choices = chosen && !found.some(({ value }) => value === chosen.value) ? [chosen, ...found] : found;
    return all
      ? { widget: 'select', choices }
      : { widget: 'picker', choices, optionsUrl: this.optionsUrl(picker.relation.owner, picker.name) };
  }

  optionsUrl(mapping: Mapping, name: string): string {
    return this.context.urls.table(mapping.name, 'options', { name });
  }

  #chosen(picker: Picker, value: string): Choice | undefined {
    return value === '' ? undefined : { value, label: this.#titles.get(picker)?.get(value) ?? this.#missing(value) };
  }

  #missing(key: string): string {
    return this.context.t('{key} (missing)', { key });
  }

  /** An instant is typed in the site's time zone, whereas a wall-clock time has none. */
  #isInstant({ field, record }: Entry): boolean {
    return field.column?.zoned ?? /(Z|[+-]\d\d:?\d\d)$/.test(String(field.valueIn(record)));
  }

  #isRequired({ field, mode, widget, isNewKey }: Entry): boolean {
    if (widget === 'checkbox' || (mode !== 'edit' && field.hasDefault) || (mode === 'edit' && field.type.secret))
      return false;
    // The manager's hook may fill what the database needs.
    if (mode === 'add' && field.mapping.manager.overrides('beforeInsert')) return field.required;
    return field.required || isNewKey || (!field.nullable && (!field.type.textual || field.relation !== null));
  }

  #errorOf({ error, needsAgain, widget }: Entry): string | null {
    const again =
      widget === 'file'
        ? msg('Nothing is saved yet, so choose the file again.')
        : msg('Nothing is saved yet, so type it again.');
    const message = (this.showsErrors ? error : null) ?? (needsAgain ? again : null);
    return message && this.context.t(message);
  }

  /** Both values as the control names them, since a key or an option's value tells a person little. */
  async #conflict({
    field,
    record,
    content,
    current,
    needsAgain,
    value,
  }: Entry): Promise<{ theirs: string; mine: string }> {
    const { t } = this.context;
    const choices =
      (await this.#pickers.get(field)?.find([content.text, current.text].filter(Boolean))) ?? choicesOf(field, t);
    const named = (text: string): string | undefined => choices?.find((choice) => choice.value === text)?.label;
    const shown = field.showStored(field.storedIn(record));
    const mine = value === null ? 'NULL' : (named(content.text) ?? content.text);
    return {
      theirs: shown.kind === 'null' ? 'NULL' : (named(current.text) ?? shown.text),
      mine: needsAgain ? t('A new value') : mine,
    };
  }

  #addFile(control: Control, { field, record, content, hasNullBox }: Entry): void {
    const { urls, site, database, params } = this.context;
    const stored = field.storedIn(record);
    const bytes = typeof stored === 'string' ? Buffer.from(stored) : Buffer.isBuffer(stored) ? stored : null;
    const id = control.compact ? field.mapping.idOf(record) : params.id;
    control.file = {
      size: bytes && formatSize(bytes.length, database.locale),
      url: bytes && id ? urls.file(field.mapping.name, id, field.name) : null,
      image: bytes !== null && imageType(bytes) !== null,
      limit: this.context.t('Up to {size} MB.', { size: site.maxUpload / MEGABYTE }),
    };
    if (hasNullBox && stored !== null) control.nullBox = { checked: content.isNull };
  }
}
