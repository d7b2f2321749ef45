import type { Column } from '../../db/schema.js';
import { suggest } from '../../messages/suggest.js';
import { typeForColumn, types } from '../../types/builtInTypes.js';
import type { PropertyType } from '../../types/PropertyType.js';
import { isReservedName } from '../BreadModel.js';
import type { Property } from '../declarations.js';
import { Field } from './Field.js';
import type { Mapping } from './Mapping.js';
import type { Mistakes } from './Mistakes.js';
import { titleFieldsOf } from './titleFields.js';

const OPTIONS =
  'type primary required insert update foreignKey foreign computed secondary column label help options validate'.split(
    ' ',
  );
const TYPE_MEMBERS = ['name', 'kind', 'widget', 'operators', 'schema', 'parse', 'load', 'store', 'format'];
const BUILT_IN = new Map<string, PropertyType>(Object.entries(types));

function typeOf(mapping: Mapping, place: string, { type }: Property, mistakes: Mistakes): PropertyType | undefined {
  if (typeof type !== 'object' || type === null) {
    return mistakes.oneOf(mapping.manager, place, 'type', type, [...BUILT_IN.keys()]) ? BUILT_IN.get(type) : undefined;
  }
  const missing = TYPE_MEMBERS.filter((member) => !(member in type));
  if (missing.length === 0) return type;
  return mistakes.add(
    mapping.manager,
    place,
    `its type lacks ${missing.join(', ')}. Spread a built-in: { ...types.text }.`,
  );
}

function findColumn(mapping: Mapping, name: string): Column | undefined {
  const { columns } = mapping.table;
  return (
    columns.find((one) => one.name === name) ?? columns.find((one) => one.name.toLowerCase() === name.toLowerCase())
  );
}

function checkField(field: Field, note: (text: string) => void): void {
  const { declaration, column, type, mapping } = field;
  const writes = declaration.insert || declaration.update;
  if (type.needsOptions && field.context.options.length === 0)
    note(`a ${type.name} needs options. Add options: ['a', 'b'].`);
  if (declaration.validate && typeof declaration.validate.safeParseAsync !== 'function')
    note('validate must be a zod schema.');
  if (declaration.foreign && declaration.computed) note('it cannot be both foreign and computed. Remove one.');
  if (!column && (writes || field.primary)) note('it has no column of its own. Remove insert, update and primary.');
  if (!column) return;
  if (column.generated && writes) note(`the database computes "${column.name}". Remove insert and update.`);
  if (type.columns && !type.columns.includes(column.kind) && column.kind !== 'untyped' && column.kind !== 'other') {
    note(
      `a ${type.name} does not fit the ${column.declaredType} column "${column.name}". Use '${typeForColumn(column)}'.`,
    );
  }
  const twin = mapping.fields.find(
    (other) => other !== field && other.column === column && (other.insert || other.update),
  );
  if (twin && writes) note(`"${twin.name}" writes the column "${column.name}" too. Let only one of them.`);
}

/** Gives the mapping a field for each property that can be mapped, and its key. */
export function mapFields(mapping: Mapping, mistakes: Mistakes): void {
  const { manager, table } = mapping;
  const declared = mapping.exposure === 'declared';
  for (const [name, declaration] of Object.entries(manager.properties)) {
    if (!declaration) continue;
    const place = `properties.${name}`;
    const note = (text: string): undefined => mistakes.add(manager, place, text);
    if (declared) mistakes.options(manager, place, declaration, OPTIONS);
    if (isReservedName(name)) note(`this name is reserved. Choose another, and add column: '${name}'.`);
    const type = typeOf(mapping, place, declaration, mistakes);
    const wanted = declaration.column ?? name;
    const column = declaration.foreign || declaration.computed ? null : findColumn(mapping, wanted);
    if (column === undefined) {
      const advice = suggest(
        wanted,
        table.columns.map((one) => one.name),
      );
      note(`the table "${table.id}" has no column "${wanted}". ${advice} Name it with the option column.`);
    }
    if (!type || column === undefined || isReservedName(name)) continue;
    const field = new Field(mapping, mapping.fields.length, name, type, column, declaration);
    mapping.fields.push(field);
    mapping.byName.set(name, field);
    if (declared) checkField(field, note);
  }

  const position = (field: Field): number =>
    declared ? field.index : table.primaryKey.indexOf(field.column?.name ?? '');
  mapping.key = mapping.fields
    .filter((field) => field.primary && field.column)
    .sort((a, b) => position(a) - position(b));
  mapping.titleFields = titleFieldsOf(mapping);
  if (!declared || table.kind !== 'table') return;
  const keyColumns = mapping.key.map((field) => field.column?.name);
  const saysPrimary = Object.values(manager.properties).filter((declaration) => declaration?.primary).length;
  const unique = table.indexes.some(
    (index) => index.unique && index.columns.every((name) => keyColumns.includes(name)),
  );
  if (table.primaryKey.length > 0 && !unique && saysPrimary === mapping.key.length) {
    mistakes.add(
      manager,
      'properties',
      `the table's key is ${table.primaryKey.join(', ')}. Mark that, and no less, primary: true.`,
    );
  }
}
