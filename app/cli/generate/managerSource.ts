import type { Field } from '../../model/mapping/Field.js';
import { isUnique } from '../../model/mapping/foreignKeys.js';
import { humanize, plural, withoutId } from '../../model/mapping/labels.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isParent, keysBetween, type Relation } from '../../model/mapping/Relation.js';
import { literal, wrapped } from './literal.js';
import type { Names } from './Names.js';

/** `label`, unless it is what would be derived anyway. */
function ownLabel(label: string, derived: string): string | undefined {
  return label.toLowerCase() === derived.toLowerCase() ? undefined : label;
}

/** Whether a `foreignKey` on one property can say all that there is to say of the relationship. */
function isForeignKey(relation: Relation): boolean {
  const { native, foreign, target } = relation;
  return isParent(relation) && native.length === 1 && native[0]?.relation === relation && isUnique(target, foreign);
}

function foreignKey(relation: Relation, property: string, names: Names): object {
  const { target, foreign } = relation;
  const [key] = foreign;
  return {
    class: names.of(target),
    key: key && !(target.key.length === 1 && key.primary) ? names.of(key) : undefined,
    as: names.of(relation) === withoutId(property) ? undefined : names.of(relation),
  };
}

function property(field: Field, relation: Relation | undefined, names: Names): object {
  const { mapping, column, declaration } = field;
  const name = names.of(field);
  const writable = mapping.table.kind === 'table' && mapping.addressable;
  return {
    type: declaration.type,
    column: column?.name === name ? undefined : column?.name,
    label: ownLabel(field.label, humanize((relation && withoutId(name)) || name)),
    primary: field.primary || undefined,
    insert: (writable && field.insert && (!column?.autoKey || field.relation !== null)) || undefined,
    update: (writable && field.update) || undefined,
    required: (writable && field.isNeeded) || undefined,
    secondary: field.secondary || undefined,
    options: declaration.options,
    foreignKey: relation && foreignKey(relation, name, names),
  };
}

function relationship(relation: Relation, names: Names): object {
  const { kind, owner, target, native, foreign, through } = relation;
  const head = { kind, class: names.of(target) };
  if (through) {
    const link = through.link.target;
    const from = names.relationsOf(link).find((key) => key !== through.far && isParent(key));
    const ends = owner === target && from ? { from: names.of(from), to: names.of(through.far) } : {};
    // Left unsaid, deleting would remove links that the schema may mean to protect.
    return { ...head, through: names.of(link), ...ends, onDelete: 'database' };
  }
  if (!isParent(relation) && keysBetween(target, owner).length === 1) return head;
  const theirs = foreign.map((field) => names.of(field));
  return { ...head, on: Object.fromEntries(native.map((field, at) => [names.of(field), theirs[at]])) };
}

/** A view is named for its rows together, and so is a table whose name was made singular. */
function pluralLabel(mapping: Mapping, model: string): string | undefined {
  const label = humanize(model);
  const isPlural = mapping.table.kind === 'view' || ownLabel(mapping.label, label) !== undefined;
  return isPlural ? ownLabel(mapping.pluralLabel, plural(label)) : undefined;
}

export function managerSource(mapping: Mapping, names: Names): string {
  const model = names.of(mapping);
  const relations = names.relationsOf(mapping);
  const keys = new Map(relations.filter(isForeignKey).map((key) => [key.native[0], key]));
  const others = relations.filter((relation) => !isForeignKey(relation));
  const properties = mapping.fields.map((field) => [names.of(field), property(field, keys.get(field), names)]);
  const relationships = others.map((relation) => [names.of(relation), relationship(relation, names)]);
  const optional = Object.entries({ tableSchema: mapping.table.schema, pluralLabel: pluralLabel(mapping, model) });
  const block = (lead: string, entries: unknown[][]): string =>
    `\n${wrapped('  ', lead, Object.fromEntries(entries), ';', true)}`;
  return [
    `import { BreadManager, type Properties${others.length > 0 ? ', type Relationships' : ''} } from 'bread-admin/model';`,
    `import { ${model} } from '../models/${model}.js';`,
    '',
    `export class ${model}Manager extends BreadManager<${model}> {`,
    `  fetchClass = ${model};`,
    `  tableName = ${literal(mapping.table.name)};`,
    ...optional.flatMap(([name, value]) => (value ? `  override ${name} = ${literal(value)};` : [])),
    block(`properties: Properties<${model}> = `, properties),
    ...(others.length > 0 ? [block(`override relationships: Relationships<${model}> = `, relationships)] : []),
    '}\n',
  ].join('\n');
}
