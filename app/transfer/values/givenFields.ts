import { isDeepStrictEqual } from 'node:util';
import { accessTo } from '../../model/Access.js';
import { stateOf } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';

// What leaves the database, in a file or through the API.

export function isGivenOut(field: Field): boolean {
  return !field.type.secret && !field.origin.type.secret;
}

/** The fields whose values the user gets. */
export function givenFields(mapping: Mapping): Field[] {
  return accessTo(mapping).visible.filter(isGivenOut);
}

/** Whether `afterLoad` has put something else in the field's place. The pages show that, so that is what is given out. */
export function isReplaced(field: Field, record: AnyRecord): boolean {
  return (
    stateOf(record).baseline !== null && !isDeepStrictEqual(record[field.name], field.load(field.storedIn(record)))
  );
}
