import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { insertRecord } from './insertRecord.js';
import { persist } from './persist.js';

/** Whether a new record, or the values for one, name related records. */
export function holdsRelated(mapping: Mapping, values: object): boolean {
  for (const name of mapping.relations.keys()) {
    const held: unknown = Reflect.get(values, name);
    if (Array.isArray(held) ? held.length > 0 : held) return true;
  }
  return false;
}

/** Inserts a new record, together with any related records that it holds. */
export function addRecord(mapping: Mapping, record: BreadModel, trusted: readonly Field[] = []): Promise<void> {
  if (!stateOf(record).stored && holdsRelated(mapping, record)) return persist(mapping, record, trusted);
  return insertRecord(mapping, record, new Set(trusted));
}
