import { isReservedName } from '../BreadModel.js';
import type { Field } from './Field.js';
import { humanize, withoutId } from './labels.js';
import type { Mapping } from './Mapping.js';
import type { Mistakes } from './Mistakes.js';
import { type Relation, variantsOf } from './Relation.js';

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
  const { owner, target, native, foreign, kind, through } = relation;
  owner.relations.set(relation.name, relation);
  for (const step of variantsOf(relation)) {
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
    const fallback = native.length === 1 ? `${first.name}_record` : target.table.name;
    const name = freeName(mapping, stem ?? fallback, fallback);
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
    if (keyName === undefined) {
      mistakes.add(
        mapping.manager,
        place,
        `${target.name} has no single key. Give key, or declare a manyToOne with on.`,
      );
      continue;
    }
    const key = mistakes.field(mapping, place, target, keyName);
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
