import { sql } from 'kysely';
import { DatabaseError, PrivilegeError, UnavailableError } from '../../db/errors.js';
import { BreadError } from '../../messages/BreadError.js';
import { BreadModel } from '../BreadModel.js';
import type { Filter } from '../declarations.js';
import { conditionFor } from '../read/conditions.js';
import { orderEntries, termsFor } from '../read/order.js';
import { write } from '../read/run.js';
import { Scope } from '../read/Scope.js';
import type { Mapping } from './Mapping.js';
import type { Mistakes } from './Mistakes.js';
import { variantsOf } from './Relation.js';

const SOURCES = ['list', 'text', 'choice', 'bool', 'range'];

function checkFilters(mapping: Mapping, mistakes: Mistakes): void {
  const { manager } = mapping;
  for (const [name, filter] of Object.entries<Filter | undefined>(manager.availableFilters ?? {})) {
    const place = `availableFilters.${name}`;
    if (!filter || !mistakes.oneOf(manager, place, 'source', filter.source, SOURCES)) continue;
    mistakes.options(manager, place, filter, ['source', 'label', 'options', 'condition']);
    const note = (text: string): undefined => mistakes.add(manager, place, text);
    const field =
      'condition' in filter || mapping.relations.has(name) ? null : mistakes.field(mapping, place, mapping, name);
    if (filter.source === 'choice' && !filter.options && field !== undefined && !field?.type.choices)
      note('a choice needs options. Add them.');
    if (!field) continue;
    if (field.type.secret) note(`a ${field.type.name} cannot be filtered. Remove it.`);
    if (filter.source === 'list' && !field.relation && !field.declaration.foreignKey)
      note("it has no foreignKey to list. Add one, or use 'choice'.");
    if (filter.source === 'range' && !field.type.operators.includes('gte'))
      note(`a ${field.type.name} has no range. Choose another source.`);
  }
}

function checkInheritance(mapping: Mapping, mistakes: Mistakes): void {
  const { manager } = mapping;
  if (!manager.inheritance) return;
  mistakes.field(mapping, 'inheritance.property', mapping, manager.inheritance.property);
  for (const [value, chosen] of Object.entries(manager.inheritance.classes ?? {})) {
    if (chosen === manager.fetchClass || chosen?.prototype instanceof manager.fetchClass) continue;
    mistakes.add(
      manager,
      `inheritance.classes.${value}`,
      `this is not a subclass of ${mapping.name}. Make it extend that.`,
    );
  }
}

/** Notes the error that using a declaration would give. */
function attempt({ manager }: Mapping, mistakes: Mistakes, place: string, use: () => unknown): void {
  try {
    use();
  } catch (error) {
    if (!(error instanceof BreadError)) throw error;
    mistakes.add(manager, place, error.message);
  }
}

function checkOrder(mapping: Mapping, mistakes: Mistakes): void {
  const place = 'defaultOrderBy';
  const fields = orderEntries(mapping.manager[place]).map(([name]) => mistakes.field(mapping, place, mapping, name));
  if (!fields.includes(undefined)) attempt(mapping, mistakes, place, () => termsFor(mapping, undefined));
}

function checkSearch(mapping: Mapping, mistakes: Mistakes): void {
  const { manager, table } = mapping;
  for (const name of manager.searchFields ?? []) {
    const field = mistakes.field(mapping, 'searchFields', mapping, name);
    if (field?.type.secret) mistakes.add(manager, 'searchFields', `"${name}" is never searched. Remove it.`);
  }
  const columns = table.columns.map((column) => column.name);
  if (manager.searchVector) mistakes.oneOf(manager, 'searchVector', 'column', manager.searchVector, columns);
}

function checkRelations(mapping: Mapping, mistakes: Mistakes): void {
  const { manager } = mapping;
  if (manager.children && !Array.isArray(manager.children)) {
    mistakes.add(manager, 'children', "give a list, such as ['Character'].");
  }
  const blanks = [manager.fetchClass, ...Object.values(manager.inheritance?.classes ?? {})]
    .filter((model) => model === manager.fetchClass || model?.prototype instanceof manager.fetchClass)
    .map((model) => new model());
  for (const relation of mapping.relations.values()) {
    const place = `relationships.${relation.name}`;
    // An empty default would read as "loaded, and there are none", and persist would then make that true.
    const eager = blanks.find((blank) => Object.hasOwn(blank, relation.name) && blank[relation.name] !== undefined);
    if (eager) {
      const advice = `It is undefined until it is loaded: declare it as ${relation.name}?, with no value.`;
      mistakes.add(manager, place, `${eager.constructor.name} gives it a default. ${advice}`);
    }
    for (const { where, orderBy, target } of variantsOf(relation)) {
      if (where) attempt(mapping, mistakes, `${place}.where`, () => conditionFor(new Scope(target), where));
      if (orderBy) attempt(mapping, mistakes, `${place}.orderBy`, () => termsFor(target, orderBy));
    }
  }
}

function checkActions({ manager }: Mapping, mistakes: Mistakes): void {
  const taken = new Set(['delete', 'edit']);
  for (const [at, action] of manager.getCustomActions().entries()) {
    const { name, scope } = action;
    const place = `getCustomActions()[${at}]`;
    mistakes.oneOf(manager, place, 'scope', scope, ['table', 'record', 'bulk']);
    if (!('run' in action || 'href' in action)) mistakes.add(manager, place, 'it does nothing. Give run or href.');
    if (!name || taken.has(name)) mistakes.add(manager, place, `the name "${name}" is empty or taken. Choose another.`);
    taken.add(name);
  }
}

/** Checks the declarations that build nothing themselves, and are only used later. */
export function checkManager(mapping: Mapping, mistakes: Mistakes): void {
  for (const check of [checkOrder, checkSearch, checkFilters, checkInheritance, checkRelations, checkActions]) {
    check(mapping, mistakes);
  }
}

/** Tries the SQL of computed properties, which only the database can judge. */
export async function checkComputed(mapping: Mapping, mistakes: Mistakes): Promise<void> {
  for (const { name, computed } of mapping.fields) {
    if (!computed) continue;
    try {
      await write(mapping, sql`select ${computed} ${new Scope(mapping).from([])} limit 0`);
    } catch (error) {
      if (error instanceof PrivilegeError) continue;
      if (!(error instanceof DatabaseError) || error instanceof UnavailableError) throw error;
      const advice = `Correct the SQL; its table is called "${mapping.alias}".`;
      mistakes.add(mapping.manager, `properties.${name}.computed`, `${error.message}. ${advice}`);
    }
  }
}

/** Whether there is enough of a manager to map at all. */
export function isComplete(manager: Mapping['manager'], mistakes: Mistakes): boolean {
  const before = mistakes.all.length;
  if (!(manager.fetchClass?.prototype instanceof BreadModel)) {
    mistakes.add(manager, 'fetchClass', 'give the model, a class that extends BreadModel.');
  }
  if (typeof manager.tableName !== 'string') mistakes.add(manager, 'tableName', "give the table's name.");
  if (Object.keys(manager.properties ?? {}).length === 0)
    mistakes.add(manager, 'properties', 'declare at least one property.');
  return mistakes.all.length === before;
}
