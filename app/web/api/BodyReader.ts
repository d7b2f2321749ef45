import { isDeepStrictEqual } from 'node:util';
import { msg } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import { accessTo } from '../../model/Access.js';
import { type Problem, ValidationError } from '../../model/errors.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Relation } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { changedFields, same, unwrapExact } from '../../model/write/changes.js';
import { valuesToInsert } from '../../model/write/insertRecord.js';
import { loadZod, REQUIRED, schemaOf, toStoredValues } from '../../model/write/validate.js';
import type { Literal } from '../../transfer/Cell.js';
import { compactJson } from '../../transfer/json/compactJson.js';
import { isGivenOut } from '../../transfer/values/givenFields.js';
import { ValueError } from '../../types/PropertyType.js';
import { type Branch, openRelations } from './parseWith.js';
import { ID, MISFITS, MODEL, RecordWriter } from './RecordWriter.js';
import { canLink, readLinks } from './readLinks.js';
import type { Members } from './readMembers.js';
import { jsonText, readValue } from './readValue.js';
import { writeValue } from './writeValue.js';

const MAX_PROBLEMS = 100;
const FIXED = msg('This field cannot be changed.');

/** Whether a member is what a read gives. Only the spacing between a document's tokens does not count. */
function isSentBack(field: Field, record: AnyRecord, given: Literal | null): boolean {
  if (!isGivenOut(field)) return false;
  const [sent, held] = [jsonText(given), writeValue(field, record)];
  return sent === held || (field.type.kind === 'json' && compactJson(sent) === compactJson(held));
}

/** Turns a body into a record to save: a new one, or `current` with its changes. */
export class BodyReader {
  readonly #values: Record<string, unknown> = {};
  readonly #problems: Problem[] = [];

  constructor(
    readonly mapping: Mapping,
    readonly current: AnyRecord | null,
    /** The request's `with`, which tells how deep a relationship that is sent back was read. */
    readonly branches: readonly Branch[],
  ) {}

  /** Throws a ValidationError that has a message for each member that is wrong. */
  async read(members: Members): Promise<AnyRecord> {
    for (const [name, given] of members) {
      try {
        await this.#readMember(name, given);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        if (this.#problems.push({ property: name.slice(0, 200), message: error.reason }) >= MAX_PROBLEMS) break;
      }
    }
    const { current, mapping } = this;
    const record = current ? Object.assign(current, this.#values) : mapping.manager.newRecord(this.#values);
    if (this.#problems.length === 0) return record;
    const named = new Set(this.#problems.map(({ property }) => property));
    const others = (await this.#validate(record)).filter(({ property }) => !named.has(property));
    throw new ValidationError([...this.#problems, ...others]);
  }

  async #readMember(name: string, given: Literal | null): Promise<void> {
    const { mapping, current } = this;
    if (name === ID && current && (given?.text ?? null) !== mapping.idOf(current)) {
      throw new ValueError(msg('This is the id of another record.'));
    }
    if (name === ID || name === MODEL || name === MISFITS) return;
    const access = accessTo(mapping);
    const field = mapping.byName.get(name);
    if (field && !access.hidden.has(field)) return this.#readField(field, given);
    const relation = mapping.relations.get(name);
    if (relation && access.canFollow(relation)) return this.#readRelation(relation, given);

    const shown = name.slice(0, 200);
    const known = [...access.visible, ...openRelations(mapping)].map((one) => one.name);
    const values = { model: mapping.name, name: shown, advice: suggest(shown, known) };
    throw new ValueError(msg('{model} has no property “{name}”. {advice}', values));
  }

  async #readField(field: Field, given: Literal | null): Promise<void> {
    const { mapping, current } = this;
    if (current && isSentBack(field, current, given)) return;
    const writable = accessTo(mapping).canWrite(field, current ? 'update' : 'insert');
    if (!current && given === null && (!writable || field.column?.autoKey)) return;
    if (!writable && (!current || !isGivenOut(field))) throw new ValueError(FIXED);
    // The manager would put the column's default in its place.
    if (given === null && writable && !field.nullable) throw new ValueError(REQUIRED);
    const value = readValue(field, given, schemaOf(field, await loadZod()));
    if (writable) this.#values[field.name] = value;
    else if (!same(value, current?.[field.name])) throw new ValueError(FIXED);
  }

  async #readRelation(relation: Relation, given: Literal | null): Promise<void> {
    const { mapping, current } = this;
    const { name } = relation;
    const sent: unknown = JSON.parse(jsonText(given));
    const isIds = relation.through && !(Array.isArray(sent) && typeof sent[0] === 'object');
    if (current && !(isIds && canLink(relation))) {
      const branch = this.branches.find((one) => one.name === name) ?? { name, nested: [] };
      const [held = '{}'] = await new RecordWriter().write(mapping, [current], [branch], []);
      if (isDeepStrictEqual(JSON.parse(held)[name], sent)) return;
    }
    if (!relation.through) {
      throw new ValueError(msg('Related records cannot be written here. Set the key, or write to their own address.'));
    }
    if (!canLink(relation)) throw new ValueError(FIXED);
    this.#values[name] = await readLinks(relation, sent);
  }

  /** What the manager would refuse in the members that could be read, so that one answer names every field. */
  async #validate(record: AnyRecord): Promise<Problem[]> {
    const { mapping } = this;
    const problems: Problem[] = [];
    try {
      unwrapExact(mapping, record);
      if (this.current) await toStoredValues(record, changedFields(mapping, record), problems);
      else await valuesToInsert(mapping, record, new Set());
      return problems;
    } catch (error) {
      if (error instanceof ValidationError) return error.problems;
      throw error;
    }
  }
}
