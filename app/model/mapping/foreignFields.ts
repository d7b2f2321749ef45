import type { Field } from './Field.js';
import type { Mapping } from './Mapping.js';
import type { Mistakes } from './Mistakes.js';

/** Finds the joins that lead to a foreign field. Either end of a join may be a foreign field itself. */
function trace(field: Field, mistakes: Mistakes, under: readonly Field[]): boolean {
  const { mapping, declaration, name } = field;
  if (!declaration.foreign || field.origin !== field) return true;
  const note = (text: string): false => {
    // A field on the way is reported when its own turn comes.
    if (under.length === 0) mistakes.add(mapping.manager, `properties.${name}`, text);
    return false;
  };
  if (under.includes(field)) return false;
  const { class: model, field: far } = declaration.foreign;
  const keys = mapping.fields.filter((key) => key.declaration.foreignKey);
  const fills = (key: Field): string | undefined =>
    Object.entries(key.declaration.foreignKey?.fields ?? {}).find(([, own]) => own === name)?.[0];
  const toModel = keys.filter((key) => key.declaration.foreignKey?.class === model);
  const key = keys.find(fills) ?? (toModel.length === 1 ? toModel[0] : undefined);
  if (!key) return note(`no foreignKey fills it. Add fields: { ${far}: '${name}' } to the foreignKey to ${model}.`);
  const { relation } = key;
  if (!relation) return false;
  if (relation.target.name !== model || (fills(key) ?? far) !== far) {
    return note(
      `${key.name} fills it from ${relation.target.name}.${fills(key)}, not from ${model}.${far}. Make them agree.`,
    );
  }
  const source =
    under.length > 0
      ? relation.target.byName.get(far)
      : mistakes.field(mapping, `properties.${name}`, relation.target, far);
  if (!source) return false;
  if (source.type.secret) return note(`${model}.${far} is a ${source.type.name}, which is never shown. Remove it.`);
  if (!trace(key, mistakes, [...under, field]) || !trace(source, mistakes, [...under, field])) {
    return note('it is filled from itself, or through a field that cannot be filled. Check the fields that it passes.');
  }
  field.path = [...key.path, relation, ...source.path];
  field.origin = source.origin;
  field.context.column = source.origin.column;
  if (field.context.options.length === 0) field.context.options = source.origin.context.options;
  return true;
}

export function mapForeignFields(mapping: Mapping, mistakes: Mistakes): void {
  for (const field of mapping.fields) {
    trace(field, mistakes, []);
    for (const own of Object.values(field.declaration.foreignKey?.fields ?? {})) {
      const place = `properties.${field.name}.foreignKey.fields`;
      const filled = mistakes.field(mapping, place, mapping, own);
      if (filled && !filled.declaration.foreign)
        mistakes.add(mapping.manager, place, `"${own}" is not foreign. Give it foreign: { class, field }.`);
    }
  }
}
