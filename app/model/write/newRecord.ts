import { Exact } from '../../types/PropertyType.js';
import { accessTo } from '../Access.js';
import { adopt } from '../adopt.js';
import { BreadModel, stateOf } from '../BreadModel.js';
import { ValidationError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { AnyRecord } from '../queryOptions.js';
import { unwrapExact } from './changes.js';

/** A record of the class that `values` call for. One that is a record already is given back. */
export function newRecord(mapping: Mapping, values: object): AnyRecord {
  if (values instanceof BreadModel) return adopt(mapping, values as AnyRecord);
  const { manager, byName, relations } = mapping;
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  const choosesClass = manager.inheritance !== undefined || manager.overrides('getRecordClass');
  const plain = ([name, value]: [string, unknown]): [string, unknown] => [
    name,
    value instanceof Exact ? byName.get(name)?.load(value.stored) : value,
  ];
  const Model = choosesClass ? manager.getRecordClass(Object.fromEntries(entries.map(plain))) : manager.fetchClass;
  const record = new Model();
  const given = new Set<Field>();
  for (const [name, value] of entries) {
    const field = byName.get(name);
    if (field) given.add(field);
    else if (!relations.has(name)) {
      throw new ValidationError([{ property: name, message: accessTo(mapping).noSuchProperty(name) }]);
    }
    record[name] = value;
  }
  Object.assign(stateOf(record), { mapping, given });
  unwrapExact(mapping, record);
  return record;
}
