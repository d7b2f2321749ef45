import { isParent } from '../../model/mapping/Relation.js';
import type { Entry } from './Entry.js';
import type { FieldSet } from './FieldSet.js';
import { Picker } from './Picker.js';
import type { Posted } from './Posted.js';

/** One picker that fills several fields: a composite foreign key's, or a variant's type and key. */
export interface Reference {
  name: string;
  picker: Picker;
  entries: Entry[];
}

export function referencesOf(fields: FieldSet): Reference[] {
  return [...fields.mapping.relations.values()].flatMap((relation) => {
    const { native, variants } = relation;
    if (!isParent(relation) || (!variants && native.length < 2)) return [];
    const own = [...(variants ? [variants.type] : []), ...native];
    const entries = own.flatMap((field) => fields.entry(field.name) ?? []);
    const picker = entries.length === own.length ? Picker.of(fields.mapping, relation.name) : null;
    return picker ? [{ name: `_bread_pick.${relation.name}`, picker, entries }] : [];
  });
}

/** Turns each changed choice into the texts of its fields, which are then read like any others. */
export async function readReferences(references: readonly Reference[], posted: Posted): Promise<void> {
  for (const { name, picker, entries } of references) {
    const value = posted.get(name);
    if (value === undefined || value === (posted.get(`${name}.was`) ?? '')) continue;
    const texts = await picker.textsFor(value);
    for (const entry of entries) {
      // A column that other keys share, such as a tenant's, stays when the choice is cleared.
      if (value === '' && !entry.field.nullable && entries.some((other) => other.field.nullable)) continue;
      posted.set(entry.name, texts.get(entry.field) ?? '');
      posted.set(`_bread_null.${entry.name}`, value === '' ? '1' : '');
    }
  }
}
