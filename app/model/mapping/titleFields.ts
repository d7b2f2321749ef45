import type { Field } from './Field.js';
import type { Mapping } from './Mapping.js';

/** The fields that most likely name a record, for a model with no `getTitle` of its own. */
export function titleFieldsOf(mapping: Mapping): Field[] {
  const texts = mapping.fields.filter(
    ({ column, type, secondary, declaration }) => column && type.textual && !secondary && !declaration.foreignKey,
  );
  const named = (pattern: RegExp): Field[] => texts.filter((field) => pattern.test(field.name)).slice(0, 1);
  const person = [...named(/^(first|given)_?name$/i), ...named(/^(last|family|sur)_?name$/i)];
  const own = texts.filter(({ name }) => name.toLowerCase() === mapping.table.name.toLowerCase());
  const keys = new Set(mapping.table.foreignKeys.flatMap((key) => key.columns));
  const described = named(/description$|^(code|slug|email|sku|number|key)$/i);
  const first = mapping.fields.find((field) => !field.primary);
  const leading = texts.filter((field) => (field === first || field.primary) && !keys.has(field.column?.name ?? ''));
  // A name among many foreign keys, such as an order's ship name, is seldom the record's own.
  const suffixed = named(/(title|name|label)$/i).filter((field) => keys.size < 3 || field.index < 4);
  const choices = [
    person.length === 2 ? person : [],
    named(/^(title|name|label|display_?name|full_?name|subject)$/i),
    own,
    suffixed,
    leading.slice(0, 1),
    described,
  ];
  return choices.find((fields) => fields.length > 0) ?? [];
}
