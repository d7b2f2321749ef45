import { sameStored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import { ForbiddenError } from '../errors.js';
import type { RowKey } from '../keys.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isParent } from '../mapping/Relation.js';
import type { AnyRecord } from '../queryOptions.js';
import { fetchByKey } from '../read/fetchRecords.js';

/** Lets go of the parents that were loaded for a key that has changed, and takes those that `fresh` has by a join. */
function followKeys(mapping: Mapping, record: AnyRecord, fresh: BreadModel): Map<string, readonly BreadModel[]> {
  const state = stateOf(record);
  const related = new Map(state.related ?? []);
  for (const relation of mapping.relations.values()) {
    if (!isParent(relation)) continue;
    const { name, native } = relation;
    const moved = state.stored && native.some((field) => !sameStored(field.storedIn(record), field.storedIn(fresh)));
    const loaded = related.get(name);
    const stale = moved && loaded && (loaded[0] ?? null) === record[name];
    const joined = stateOf(fresh).related?.get(name);
    if (joined && (stale || record[name] === undefined)) {
      record[name] = joined[0] ?? null;
      related.set(name, joined);
    } else if (stale) {
      record[name] = undefined;
      related.delete(name);
    }
  }
  return related;
}

/** Makes `record` the row as it now is, with what defaults, triggers and joins gave it. */
export async function reload(mapping: Mapping, record: BreadModel, key: RowKey): Promise<void> {
  const fresh = await fetchByKey(mapping, key);
  if (!fresh) throw new ForbiddenError(msg('With these values the record would be one that you may not see.'));
  const values = record as AnyRecord;
  const related = followKeys(mapping, values, fresh);
  const ranAfterLoad = stateOf(fresh).baseline !== null;
  for (const [name, value] of Object.entries(fresh)) {
    if (mapping.byName.has(name) || (ranAfterLoad && !mapping.relations.has(name))) values[name] = value;
  }
  Object.assign(stateOf(record), stateOf(fresh), { related });
}
