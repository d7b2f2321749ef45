import { msg, type Translate } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { AvailableFilter } from '../../model/declarations.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { OPERATORS, type Operator } from '../../types/PropertyType.js';
import { type Chip, OPERATOR_LABELS } from './chips.js';
import type { ListAddress } from './ListAddress.js';
import { filterParameter, operatorsOf } from './parseFilter.js';
import { type Choice, RelatedOptions } from './RelatedOptions.js';

/** Before a filter's name, the parameter that looks for a related record by its title. */
export const FIND = '_bread_find.';

interface Input {
  name: string;
  value: string;
  type: string;
}

/** One row of the panel: a select if it has `choices`, a search for records if it has `find`, and any `inputs`. */
interface Control {
  label: string;
  select: { name: string; value: string; choices: Choice[] } | null;
  find: { name: string; value: string; nothing: boolean; filter: string; parameter: string } | null;
  inputs: Input[];
}

export interface FilterPanel {
  controls: Control[];
  /** The list's parameters that no control stands for. */
  keep: string;
  fields: { name: string; label: string; operators: string }[];
  operators: Choice[];
  /** The condition in the builder: one that was refused, to be put right. */
  draft: { field: string; operator: string; value: string } | null;
  open: boolean;
}

const YES_NO = [
  { value: 'true', label: msg('Yes').text },
  { value: 'false', label: msg('No').text },
];
const INPUT_TYPES: Record<string, [type: string, takes: RegExp]> = {
  date: ['date', /^(\d{4}-\d\d-\d\d)?$/],
  datetime: ['date', /^(\d{4}-\d\d-\d\d)?$/],
  time: ['time', /^(\d\d:\d\d)?$/],
};

/** The manager's filters that the user may use, and one for each many-to-many relationship. */
export async function offeredFilters(mapping: Mapping): Promise<AvailableFilter[]> {
  const declared = await mapping.manager.getAvailableFilters();
  const related = [...mapping.relations.values()]
    .filter(({ kind, name }) => kind === 'manyToMany' && RelatedOptions.of(mapping, name))
    .map(({ name, label }): AvailableFilter => ({ name, label, source: 'list', options: [], condition: null }));
  return [...declared, ...related.filter(({ name }) => !declared.some((filter) => filter.name === name))];
}

interface Surroundings {
  query: URLSearchParams;
  chips: Chip[];
  /** The parameter that was refused, if one was. */
  refused?: string | undefined;
  t: Translate;
}

async function control(mapping: Mapping, filter: AvailableFilter, { query, chips, t }: Surroundings): Promise<Control> {
  const field = mapping.byName.get(filter.name);
  const made: Control = { label: filter.label, select: null, find: null, inputs: [] };
  const input = (operator: Operator): Input => {
    const name = filterParameter(filter.name, operator);
    const value = query.get(name) ?? '';
    // A browser would blank a value that its own control cannot hold.
    const [type, takes] = INPUT_TYPES[field?.type.kind ?? ''] ?? [];
    return { name, value, type: type && takes?.test(value) ? type : 'text' };
  };
  const select = (choices: readonly Choice[]): Control['select'] => {
    const { name, value } = input('eq');
    const label = chips.find((chip) => chip.filter.parameter === name)?.value ?? value;
    const listed = value === '' || choices.some((choice) => choice.value === value);
    return { name, value, choices: listed ? [...choices] : [{ value, label }, ...choices] };
  };

  if (filter.source === 'range') return { ...made, inputs: [input('gte'), input('lte')] };
  if (filter.source === 'bool' || filter.source === 'choice') {
    const options =
      filter.source === 'bool' ? YES_NO.map(({ value, label }) => ({ value, label: t(label) })) : filter.options;
    return { ...made, select: select(options.map(({ value, label }) => ({ value: String(value), label }))) };
  }
  const related = filter.source === 'list' && RelatedOptions.of(mapping, filter.name);
  if (!related) {
    const contains = filter.source === 'text' && field?.type.operators.includes('contains');
    return { ...made, inputs: [input(contains ? 'contains' : 'eq')] };
  }
  const all = await related.all();
  if (all) return { ...made, select: select(all) };
  const value = query.get(FIND + filter.name) ?? '';
  const found = value ? await related.search(value) : [];
  const choices = select(found);
  const nothing = value !== '' && found.length === 0;
  const find = { name: FIND + filter.name, value, nothing, filter: filter.name, parameter: input('eq').name };
  return { ...made, find, select: choices?.choices.length ? choices : null };
}

function draftFor(mapping: Mapping, { refused = '', query }: Surroundings): FilterPanel['draft'] {
  for (const { name } of accessTo(mapping).visible) {
    const operator = OPERATORS.find((one) => filterParameter(name, one) === refused);
    if (operator) return { field: name, operator, value: query.getAll(refused).at(-1) ?? '' };
  }
  return null;
}

export async function filterPanel(
  mapping: Mapping,
  filters: AvailableFilter[],
  address: ListAddress,
  surroundings: Surroundings,
): Promise<FilterPanel> {
  const controls: Control[] = [];
  for (const filter of filters) controls.push(await control(mapping, filter, surroundings));

  // A control stands for the first parameter of its name, unless that is blank: a blank control means no filter.
  const shown = controls.flatMap(({ select, inputs }) => (select ? [select, ...inputs] : inputs));
  const { refused } = surroundings;
  const inControl = shown.some(({ name }) => name === refused);
  const draft = refused === undefined || inControl ? null : draftFor(mapping, surroundings);
  const keep = (draft ? address.pairs(refused ?? '') : address.pairs()).filter(
    ([name, value]) => value === '' || !shown.some((one) => one.name === name && one.value === value),
  );

  const { visible } = accessTo(mapping);
  const fields = visible
    .filter((field) => operatorsOf(field).length > 0)
    .map((field) => {
      const namesake = field.relation && visible.some((other) => other !== field && other.label === field.label);
      const label = namesake ? surroundings.t('{field} (key)', { field: field.label }) : field.label;
      return { name: field.name, label, operators: operatorsOf(field).join(' ') };
    });
  return {
    controls,
    keep: new URLSearchParams(keep).toString(),
    fields,
    operators: Object.entries(OPERATOR_LABELS).map(([value, label]) => ({ value, label: surroundings.t(label) })),
    draft,
    open: controls.some((one) => one.find?.value),
  };
}
