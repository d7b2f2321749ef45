import { accessTo } from '../../model/Access.js';
import type { NamedView } from '../../model/declarations.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Direction, OrderBy } from '../../model/queryOptions.js';
import { formatDecimal } from '../../types/numberText.js';
import type { Link } from '../ActionContext.js';
import { allowedActions } from '../customActions.js';
import { type Column, columnsOf } from './Column.js';
import type { ListAddress } from './ListAddress.js';
import { type ListQuery, listedName } from './parseListQuery.js';
import type { Heading } from './tableView.js';
import { withinTime } from './withinTime.js';

function firstTerm(order: OrderBy | undefined): readonly [string, Direction | undefined] | undefined {
  return Array.isArray(order) ? order[0] : Object.entries(order ?? {})[0];
}

/** Headings that sort by their column, and turn the order if it is sorted by already. */
export function sortingHeadings(mapping: Mapping, columns: Column[], list: ListQuery, address: ListAddress): Heading[] {
  const [sorted, direction] = firstTerm(list.orderBy ?? mapping.manager.defaultOrderBy) ?? [];
  const sortUrl = address.upTo('sort');
  return columns.map(({ label, numeric, sortBy, relation, titles }) => {
    if (!sortBy) return { label, numeric };
    const order = sortBy.name !== sorted ? undefined : direction === 'desc' ? 'descending' : 'ascending';
    const byKey = relation?.native.length === 1 && titles.length === 0;
    return { label, numeric, order, byKey, url: `${sortUrl}${order === 'ascending' ? '-' : ''}${listedName(sortBy)}` };
  });
}

export interface ColumnChooser {
  choices: { value: string; label: string; shown: boolean }[];
  keep: string;
  resetUrl: string | null;
}

export function columnChooser(mapping: Mapping, shown: Column[], list: ListQuery, address: ListAddress): ColumnChooser {
  const fields = new Set(shown.map(({ field }) => field));
  const all = new Set([...columnsOf(mapping).map(({ field }) => field), ...fields]);
  return {
    choices: [...all]
      .filter((field) => !field.type.secret)
      .map((field) => ({ value: listedName(field), label: field.label, shown: fields.has(field) })),
    keep: new URLSearchParams(address.pairs('columns')).toString(),
    resetUrl: list.columns ? address.without('columns') : null,
  };
}

export interface BulkBar {
  /** The values of `_bread_do`, for the manager's own actions. */
  actions: { name: string; label: string }[];
  edit: boolean;
  delete: boolean;
  export: boolean;
  keep: [string, string][];
}

/** Null if there is nothing that the user could do with ticked rows. */
export function bulkBar(mapping: Mapping, address: ListAddress): BulkBar | null {
  const access = accessTo(mapping);
  const bar = {
    actions: allowedActions(mapping).filter(({ scope }) => scope === 'bulk'),
    edit: access.can('edit'),
    delete: access.can('delete'),
    export: access.can('export'),
    keep: address.pairs('_bread_facet'),
  };
  return mapping.addressable && (bar.edit || bar.delete || bar.export || bar.actions.length > 0) ? bar : null;
}

function sortedQuery(query: string): string {
  const parameters = new URLSearchParams(query);
  parameters.sort();
  return parameters.toString();
}

export function currentView<View extends NamedView>(views: readonly View[], address: ListAddress): View | null {
  return views.find(({ query }) => sortedQuery(query) === sortedQuery(address.view)) ?? null;
}

export function viewTabs(
  views: readonly NamedView[],
  address: ListAddress,
  all: string,
): (Link & { current: boolean })[] {
  if (views.length === 0) return [];
  const current = currentView(views, address);
  const tabs = views.map((view) => ({
    label: view.name,
    url: address.to([...new URLSearchParams(view.query)]),
    current: view === current,
  }));
  return [{ label: all, url: address.path, current: !current }, ...tabs];
}

/** The manager's figures for the list. Null if they were stopped at the time limit. */
export async function summary(mapping: Mapping, list: ListQuery): Promise<{ label: string; text: string }[] | null> {
  if (!mapping.manager.overrides('getSummary')) return [];
  const items = await withinTime(() => mapping.manager.getSummary(list.criteria));
  const text = (value: unknown): string =>
    typeof value !== 'string' && /^-?[\d.]+$/.test(String(value))
      ? formatDecimal(String(value), mapping.database.locale)
      : String(value ?? '–');
  return items?.map(({ label, value }) => ({ label, text: text(value) })) ?? null;
}
