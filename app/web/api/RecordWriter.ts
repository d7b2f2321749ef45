import { msg } from '../../messages/Message.js';
import { stateOf } from '../../model/BreadModel.js';
import { QueryError } from '../../model/errors.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isMany } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { relatedTo } from '../../model/read/fetchRelated.js';
import { MEGABYTE } from '../../transfer/limits.js';
import { givenFields } from '../../transfer/values/givenFields.js';
import { ParameterError } from '../list/ParameterError.js';
import { type Branch, targetsOf } from './parseWith.js';
import { isMisfit, writeValue } from './writeValue.js';

// No property's name may start with `_bread`, so these never hide one.
export const ID = '_bread_id';
export const MODEL = '_bread_model';
export const MISFITS = '_bread_misfits';

const MAX_RELATED = 10_000;
const MAX_LENGTH = 100 * MEGABYTE;

/** A record that the answer holds, how many times, and the members that it has so far. */
interface Entry {
  times: number;
  members: string[];
}

/** Writes the records of one answer, and keeps that within its limits. */
export class RecordWriter {
  #related = 0;
  #length = 0;

  /** Each record as JSON text, with one query for each relationship in `branches`. */
  async write(
    mapping: Mapping,
    records: readonly AnyRecord[],
    branches: readonly Branch[],
    fields = givenFields(mapping),
  ): Promise<string[]> {
    const entries = new Map(records.map((record): [AnyRecord, Entry] => [record, { times: 1, members: [] }]));
    await this.#fill(mapping, entries, branches, fields);
    return records.map((record) => toObject(entries.get(record)));
  }

  async #fill(
    mapping: Mapping,
    entries: ReadonlyMap<AnyRecord, Entry>,
    branches: readonly Branch[],
    fields: readonly Field[],
  ): Promise<void> {
    const keys = fields.map((field) => `${JSON.stringify(field.name)}:`);
    for (const [record, { times, members }] of entries) {
      members.push(`"${ID}":${JSON.stringify(mapping.idOf(record))}`);
      for (const [at, field] of fields.entries()) {
        const member = keys[at] + writeValue(field, record);
        this.#countLength(member.length * times);
        members.push(member);
      }
      const misfits = stateOf(record).misfits?.filter((field) => fields.includes(field) && isMisfit(field, record));
      if (misfits?.length) members.push(`"${MISFITS}":${JSON.stringify(misfits.map((field) => field.name))}`);
    }
    for (const branch of branches) await this.#follow(mapping, entries, branch);
  }

  async #follow(mapping: Mapping, owners: ReadonlyMap<AnyRecord, Entry>, { name, nested }: Branch): Promise<void> {
    const relation = mapping.relations.get(name);
    // Of a variant relationship's models, only some may have it.
    if (!relation) return;
    const found = await relatedTo(relation, [...owners.keys()], 'whole', MAX_RELATED - this.#related + 1);
    const entries = new Map<AnyRecord, Entry>();
    for (const [at, { times }] of [...owners.values()].entries()) {
      this.#countRelated((found[at]?.length ?? 0) * times);
      for (const record of found[at] ?? []) {
        entries.set(record, { times: times + (entries.get(record)?.times ?? 0), members: [] });
      }
    }
    for (const target of targetsOf(relation)) {
      const own = new Map([...entries].filter(([record]) => stateOf(record).mapping === target));
      if (relation.variants)
        for (const { members } of own.values()) members.push(`"${MODEL}":${JSON.stringify(target.name)}`);
      if (own.size > 0) await this.#fill(target, own, nested, givenFields(target));
    }
    for (const [at, { members }] of [...owners.values()].entries()) {
      const texts = (found[at] ?? []).map((record) => toObject(entries.get(record)));
      members.push(`${JSON.stringify(name)}:${isMany(relation) ? `[${texts.join(',')}]` : (texts[0] ?? 'null')}`);
    }
  }

  #countRelated(count: number): void {
    this.#related += count;
    if (this.#related <= MAX_RELATED) return;
    const cause = msg('It gives more than {max} related records. Ask for a smaller page, or list them with a filter.', {
      max: MAX_RELATED,
    });
    throw new ParameterError('with', cause);
  }

  #countLength(length: number): void {
    this.#length += length;
    if (this.#length <= MAX_LENGTH) return;
    const size = MAX_LENGTH / MEGABYTE;
    throw new QueryError(msg('The answer would be larger than {size} MB. Ask for fewer rows or columns.', { size }));
  }
}

function toObject(entry: Entry | undefined): string {
  return `{${entry?.members.join(',')}}`;
}
