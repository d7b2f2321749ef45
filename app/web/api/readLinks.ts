import { msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { Relation } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { whereKeys } from '../../model/read/storedRows.js';
import { ValueError } from '../../types/PropertyType.js';
import { ID } from './RecordWriter.js';

export const MAX_LINKS = 1000;

export function canLink({ through }: Relation): boolean {
  const link = through && accessTo(through.link.target);
  return link !== undefined && (link.can('add') || link.can('delete'));
}

function isId(value: unknown): value is string | number {
  return typeof value === 'string' || Number.isSafeInteger(value);
}

/** The records that a many-to-many relationship is to hold, from the list of their ids. Throws a ValueError. */
export async function readLinks({ target }: Relation, given: unknown): Promise<AnyRecord[]> {
  if (!Array.isArray(given) || given.length > MAX_LINKS || !given.every(isId)) {
    throw new ValueError(msg('Give a list of at most {max} ids, each a record’s {id}.', { max: MAX_LINKS, id: ID }));
  }
  const keys = [...new Set(given.map(String))].map((id) => ({ id, key: target.decodeKey(id) }));
  const valid = keys.flatMap(({ key }) => key ?? []);
  const records = valid.length > 0 ? await target.manager.getList({ where: whereKeys(target, valid) }) : [];
  const found = new Set(records.map((record) => target.idOf(record)));
  const missing = keys.find(({ key }) => !key || !found.has(target.encodeKey(key)));
  if (!missing) return [...records];
  throw new ValueError(msg('{model} has no record “{id}”.', { model: target.name, id: missing.id.slice(0, 100) }));
}
