import { accessTo } from '../../model/Access.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Named } from '../headingMatcher.js';

/** What a file's column can stand for. */
export interface Target extends Named {
  label: string;
  /** The field that is written. */
  field: Field;
  /** Where the column holds a joined field, such as a movie's title: the related model's field to find the key by. */
  lookUpBy: Field | null;
  /** False for a field that an export holds and an import cannot write. */
  writable: boolean;
}

function isWritable(field: Field): boolean {
  const access = accessTo(field.mapping);
  if (field.primary && field.column && !field.column.generated) return true;
  return access.canWrite(field, 'insert') || access.canWrite(field, 'update');
}

function targetFor(field: Field): Target {
  const { name, label, relation, column } = field;
  const [step, further] = field.path;
  const [key, second] = step?.native ?? [];
  if (key && !second && !further && key.relation === step && isWritable(key)) {
    return { name, label, aliases: [label], field: key, lookUpBy: field.origin, writable: true };
  }
  const aliases = [label, ...(column ? [column.name] : []), ...(relation?.native.length === 1 ? [relation.name] : [])];
  return { name, label, aliases, field, lookUpBy: null, writable: isWritable(field) };
}

export function importTargets(mapping: Mapping): Target[] {
  return accessTo(mapping).visible.map(targetFor);
}
