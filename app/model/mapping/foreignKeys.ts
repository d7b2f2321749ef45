import { isReservedName } from '../BreadModel.js';
import type { Field } from './Field.js';
import { humanize, withoutId } from './labels.js';
import type { Mapping } from './Mapping.js';
import type { Mistakes } from './Mistakes.js';
import type { Relation } from './Relation.js';

export interface Linker {
  mistakes: Mistakes;
  /** The mapping of the model that a declaration names. */
  model(owner: Mapping, place: string, name: string): Mapping | undefined;
}

/** The first of `names` that the mapping has not used, or else the last with a number. */
export function freeName(mapping: Mapping, ...names: string[]): string {
  const taken = (name: string): boolean =>
    mapping.byName.has(name) || mapping.relations.has(name) || isReservedName(name) || name in Object.prototype;
  let name = names.find((one) => !taken(one));
  for (let number = 2; name === undefined || taken(name); number++) name = `related_${names.at(-1)}${number}`;
  return name;
}

export function addRelation(relation: Relation): Relation {
  const { owner, target, native, foreign, kind, through, variants } = relation;
  owner.relations.set(relation.name, relation);
  for (const step of variants?.byValue.values() ?? [relation]) {
    for (const field of step.native) owner.referenced.add(field);
    for (const field of through ? [] : step.foreign) step.target.referenced.add(field);
  }
  if (kind === 'manyToOneVariant') for (const field of native) field.relation = relation;
  if (kind !== 'manyToOne' || target.exposure === 'hidden' || foreign.length === 0) return relation;
  // A column in two keys, such as a tenant's, belongs to the one that it makes up alone.
  for (const field of native)
    if (!field.relation || field.relation.native.length > native.length) field.relation = relation;
  return relation;
}

/** Gives a discovered table a manyToOne for each of its foreign keys. */
export function mapConstraints(mapping: Mapping): void {
  for (const constraint of mapping.table.foreignKeys) {
    const target = mapping.database.mappingOfTable(constraint.table);
    const native = constraint.columns.flatMap((name) => mapping.fieldForColumn(name) ?? []);
    const foreign = constraint.foreignColumns.flatMap((name) => target?.fieldForColumn(name) ?? []);
    const [first] = native;
    if (!target || !first || native.length !== constraint.columns.length || foreign.length !== native.length) continue;
    const stem = native.length === 1 ? withoutId(first.name) : null;
    const name = freeName(
      mapping,
      ...(stem ? [stem] : []),
      native.length === 1 ? `${first.name}_record` : target.table.name,
    );
    if (stem) first.label = humanize(stem);
    const label = native.length === 1 ? first.label : target.label;
    addRelation({ kind: 'manyToOne', name, label, owner: mapping, target, native, foreign });
  }
}

export function isUnique(mapping: Mapping, fields: readonly Field[]): boolean {
  const columns = fields.map((field) => field.column?.name);
  if (mapping.key.length > 0 && mapping.key.every((field) => fields.includes(field))) return true;
  return mapping.table.indexes.some((index) => index.unique && index.columns.every((name) => columns.includes(name)));
}

/** Gives a declared manager the manyToOne that each `foreignKey` implies. */
export function mapForeignKeys(mapping: Mapping, { mistakes, model }: Linker): void {
  for (const field of mapping.fields) {
    const { foreignKey } = field.declaration;
    if (!foreignKey) continue;
    const place = `properties.${field.name}`;
    mistakes.options(mapping.manager, `${place}.foreignKey`, foreignKey, ['class', 'key', 'fields', 'as', 'partial']);
    const target = model(mapping, place, foreignKey.class);
    if (!target) continue;
    const keyName = foreignKey.key ?? (target.key.length === 1 ? target.key[0]?.name : undefined);
    const key =
      keyName === undefined
        ? mistakes.add(
            mapping.manager,
            place,
            `${target.name} has no single key. Give key, or declare a manyToOne with on.`,
          )
        : mistakes.field(mapping, place, target, keyName);
    if (!key) continue;
    if (!key.column || (target.table.kind === 'table' && !isUnique(target, [key]))) {
      mistakes.add(mapping.manager, place, `${target.name}.${key.name} is not unique. Refer to its primary key.`);
      continue;
    }
    if (foreignKey.as && freeName(mapping, foreignKey.as) !== foreignKey.as) {
      mistakes.add(mapping.manager, place, `the name "${foreignKey.as}" is taken. Choose another for as.`);
    }
    const name = foreignKey.as ?? freeName(mapping, withoutId(field.name) ?? field.name, `${field.name}Record`);
    const { partial } = foreignKey;
    addRelation({
      kind: 'manyToOne',
      name,
      label: field.label,
      owner: mapping,
      target,
      native: [field],
      foreign: [key],
      partial,
    });
  }
}

/** Finds the joins that lead to a foreign field. Either end of a join may be a foreign field itself. */
function trace(field: Field, mistakes: Mistakes, under: readonly Field[]): boolean {
  const { mapping, declaration, name } = field;
  if (!declaration.foreign || field.origin !== field) return true;
  const note = (text: string): boolean =>
    (under.length === 0 && mistakes.add(mapping.manager, `properties.${name}`, text)) ?? false;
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
