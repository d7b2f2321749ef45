import { accessTo } from '../Access.js';
import type { AvailableFilter, CustomFilter, Filter } from '../declarations.js';
import type { AnyRecord } from '../queryOptions.js';
import type { Field } from './Field.js';
import { humanize, toOptions } from './labels.js';
import type { Mapping } from './Mapping.js';

type Entry = [name: string, filter: Filter | CustomFilter<AnyRecord> | null | undefined];

const MOST_BY_DEFAULT = 4;

function defaultFilter(field: Field): Filter | null {
  if (field.secondary) return null;
  if (field.relation?.kind === 'manyToOne' && field.relation.native.length === 1) return { source: 'list' };
  if (field.type.kind === 'bool') return { source: 'bool' };
  return field.type.choices ? { source: 'choice' } : null;
}

function defaultFilters({ fields }: Mapping): Entry[] {
  const entries = fields.map((field): Entry => [field.name, defaultFilter(field)]);
  return entries.filter(([, filter]) => filter).slice(0, MOST_BY_DEFAULT);
}

/** The filters that a list offers the current user without being asked. Any field can still be filtered. */
export function availableFilters(mapping: Mapping): AvailableFilter[] {
  const access = accessTo(mapping);
  const { availableFilters: declared } = mapping.manager;
  const entries: Entry[] = declared ? Object.entries(declared) : defaultFilters(mapping);
  return entries.flatMap(([name, filter]) => {
    const field = mapping.byName.get(name);
    if (!filter || (field && access.hidden.has(field))) return [];
    if (filter.source === 'list' && field?.relation && !access.canFollow(field.relation)) return [];
    const relation = mapping.relations.get(name);
    if (relation && !access.canFollow(relation)) return [];
    return {
      name,
      label: filter.label ?? field?.label ?? relation?.label ?? humanize(name),
      source: filter.source,
      options: filter.options ? toOptions(filter.options) : (field?.type.choices?.(field.context) ?? []),
      condition: 'condition' in filter ? (value) => filter.condition(value) : null,
    };
  });
}
