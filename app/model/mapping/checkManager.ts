import { BreadError } from '../../messages/BreadError.js';
import { BreadModel } from '../BreadModel.js';
import type { Filter } from '../declarations.js';
import { conditionFor } from '../read/conditions.js';
import { orderEntries, termsFor } from '../read/order.js';
import { Scope } from '../read/Scope.js';
import type { Mapping } from './Mapping.js';
import type { Mistakes } from './Mistakes.js';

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

/** Checks the declarations that build nothing themselves, and are only used later. */
export function checkManager(mapping: Mapping, mistakes: Mistakes): void {
  const { manager, table } = mapping;
  const attempt = (place: string, work: () => unknown): void => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof BreadError)) throw error;
      mistakes.add(manager, place, error.message);
    }
  };
  const names = orderEntries(manager.defaultOrderBy).map(([name]) =>
    mistakes.field(mapping, 'defaultOrderBy', mapping, name),
  );
  if (!names.includes(undefined)) attempt('defaultOrderBy', () => termsFor(mapping, undefined));
  for (const name of manager.searchFields ?? []) {
    if (mistakes.field(mapping, 'searchFields', mapping, name)?.type.secret)
      mistakes.add(manager, 'searchFields', `"${name}" is never searched. Remove it.`);
  }
  if (manager.searchVector) {
    mistakes.oneOf(
      manager,
      'searchVector',
      'column',
      manager.searchVector,
      table.columns.map((column) => column.name),
    );
  }
  if (manager.children && !Array.isArray(manager.children))
    mistakes.add(manager, 'children', "give a list, such as ['Character'].");
  checkFilters(mapping, mistakes);
  checkInheritance(mapping, mistakes);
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
    for (const { where, orderBy, target } of relation.variants?.byValue.values() ?? [relation]) {
      if (where) attempt(`${place}.where`, () => conditionFor(new Scope(target), where));
      if (orderBy) attempt(`${place}.orderBy`, () => termsFor(target, orderBy));
    }
  }
  const actions = manager.getCustomActions();
  for (const [at, action] of actions.entries()) {
    const place = `getCustomActions()[${at}]`;
    mistakes.oneOf(manager, place, 'scope', action.scope, ['table', 'record', 'bulk']);
    if (!('run' in action || 'href' in action)) mistakes.add(manager, place, 'it does nothing. Give run or href.');
    const clashes =
      actions.findIndex((other) => other.name === action.name) < at || ['delete', 'edit'].includes(action.name);
    if (!action.name || clashes)
      mistakes.add(manager, place, `the name "${action.name}" is empty or taken. Choose another.`);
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
