import { accessTo } from '../../model/Access.js';
import { QueryError } from '../../model/errors.js';
import { decodeText, encodeText } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Relation } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { whereKeys } from '../../model/read/storedRows.js';
import { ValueError } from '../../types/PropertyType.js';
import { filterText, readExactKey } from '../list/keyText.js';
import { type Choice, RelatedOptions, toldApart } from '../list/RelatedOptions.js';

export const MAX_FOUND = 25;

interface Source {
  /** What its choices' values start with. Only a variant's have anything. */
  tag: string;
  relation: Relation;
  options: RelatedOptions;
}

function readable(field: Field, text: string): unknown[] {
  try {
    return [readExactKey(text) ?? field.parse(text)];
  } catch (error) {
    if (error instanceof ValueError) return [];
    throw error;
  }
}

/**
 * The records that a control chooses from. A choice's value is the key's text for a foreign key of one column, and
 * otherwise the record's id, after the variant's type where there are variants.
 */
export class Picker {
  readonly #sources: Source[];
  #all: Promise<Choice[] | null> | undefined;

  private constructor(
    readonly name: string,
    readonly relation: Relation,
    readonly field: Field | null,
  ) {
    const access = accessTo(relation.owner);
    const variants = relation.variants && [...relation.variants.byValue].filter(([, one]) => access.canFollow(one));
    this.#sources = (variants ?? [['', relation] as const]).map(([value, one]) => ({
      tag: variants ? `${encodeText(value)}:` : '',
      relation: one,
      options: new RelatedOptions(one, field),
    }));
  }

  /** For a foreign key of one column, or a relationship. Null for any other name, or what the user may not see. */
  static of(mapping: Mapping, name: string): Picker | null {
    const field = mapping.byName.get(name) ?? null;
    const relation = field ? field.relation : mapping.relations.get(name);
    if (!relation || !accessTo(mapping).canFollow(relation)) return null;
    if (field ? relation.variants || relation.native.length > 1 : !relation.target.addressable) return null;
    return new Picker(name, relation, field);
  }

  /** Null where there are too many to list. */
  all(): Promise<Choice[] | null> {
    const [only, other] = this.#sources;
    this.#all ??= only && !other ? this.#gather((source) => source.options.all()) : Promise.resolve(null);
    return this.#all;
  }

  async search(text: string): Promise<Choice[]> {
    const each = Math.ceil(MAX_FOUND / this.#sources.length);
    return (await this.#gather(async ({ options }) => toldApart((await options.search(text)).slice(0, each)))) ?? [];
  }

  /** The choices that have these values. One that names no record is left out. */
  async find(values: readonly string[]): Promise<Choice[]> {
    const { field } = this;
    const found = await this.#gather(async ({ tag, relation: { target }, options }) => {
      const own = values.filter((value) => value.startsWith(tag)).map((value) => value.slice(tag.length));
      const wanted = field ? own.flatMap((text) => readable(field, text)) : [];
      const keys = field ? [] : own.flatMap((id) => target.decodeKey(id) ?? []);
      if (wanted.length + keys.length === 0) return [];
      return options.find(field ? wanted : whereKeys(target, keys)).catch((error: unknown) => {
        if (error instanceof QueryError) return [];
        throw error;
      });
    });
    return found ?? [];
  }

  /** The record that a relationship's value names, with the variant that it is of. */
  async recordFor(value: string): Promise<{ relation: Relation; record: AnyRecord } | null> {
    const source = this.#sources.find(({ tag }) => value.startsWith(tag));
    const key = source?.relation.target.decodeKey(value.slice(source.tag.length));
    const record = source && key && (await source.relation.target.manager.get(key));
    return source && record ? { relation: source.relation, record } : null;
  }

  /** The texts that the relationship's own fields hold when `value` is chosen. */
  async textsFor(value: string): Promise<Map<Field, string>> {
    const { native, variants } = this.relation;
    const texts = new Map([...native, ...(variants ? [variants.type] : [])].map((field) => [field, '']));
    const chosen = await this.recordFor(value);
    if (!chosen) return texts;
    for (const [at, field] of chosen.relation.native.entries()) {
      texts.set(field, filterText(field, chosen.relation.foreign[at]?.storedIn(chosen.record) ?? null));
    }
    if (variants) texts.set(variants.type, decodeText(value.split(':')[0] ?? '') ?? '');
    return texts;
  }

  /** The reverse of `textsFor`. */
  async choiceFor(textOf: (field: Field) => string): Promise<Choice | undefined> {
    const { variants } = this.relation;
    const found = await this.#gather(async ({ tag, relation, options }) => {
      if (variants && tag !== `${encodeText(textOf(variants.type))}:`) return [];
      const texts = relation.native.map(textOf);
      if (texts.includes('')) return [];
      return options.find(
        Object.fromEntries(relation.foreign.map((field, at) => [field.name, readable(field, texts[at] ?? '')])),
      );
    });
    return found?.[0];
  }

  async #gather(fetch: (source: Source) => Promise<Choice[] | null>): Promise<Choice[] | null> {
    const choices: Choice[] = [];
    for (const source of this.#sources) {
      const found = await fetch(source);
      if (!found) return null;
      const kind = source.tag && `${source.relation.target.label}: `;
      choices.push(...found.map(({ value, label }) => ({ value: source.tag + value, label: kind + label })));
    }
    return choices;
  }
}
