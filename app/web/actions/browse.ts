import { accessTo } from '../../model/Access.js';
import type { Mapping } from '../../model/mapping/Mapping.js';

import type { ActionContext, Page } from '../ActionContext.js';
import { allowedActions, tableButtons } from '../customActions.js';
import { applyListForm } from '../list/applyListForm.js';
import { columnFor, defaultColumns } from '../list/Column.js';
import { type Chip, chips } from '../list/chips.js';
import { facets } from '../list/facets.js';
import { filterPanel, offeredFilters } from '../list/filterPanel.js';
import { ListAddress } from '../list/ListAddress.js';
import { bulkBar, columnChooser, currentView, sortingHeadings, summary, viewTabs } from '../list/listControls.js';
import { ParameterError } from '../list/ParameterError.js';
import { pager } from '../list/pager.js';
import { parseListQuery } from '../list/parseListQuery.js';
import { RowColors } from '../list/RowColors.js';
import { savedViews } from '../list/savedViews.js';
import { tableView } from '../list/tableView.js';

const MAX_COLUMNS = 24;

/** The page around the rows, which is also shown when a parameter is bad, so that it can be put right. */
async function frame(
  context: ActionContext,
  mapping: Mapping,
  address: ListAddress,
  active: Chip[],
  refused?: string,
): Promise<Page> {
  const { urls, query, t } = context;
  const access = accessTo(mapping);
  const { back } = address;

  const saved = await savedViews(context, mapping);
  return {
    title: mapping.pluralLabel,
    scripts: ['list.js'],
    path: address.path,
    place: address.place,
    back,
    listQuery: address.view,
    readOnlyReason: context.database.readOnly ? null : mapping.readOnlyReason,
    can: { add: access.can('add'), export: access.can('export'), import: access.can('import') },
    buttons: tableButtons(urls, mapping, allowedActions(mapping), back),
    tabs: viewTabs([...(mapping.manager.views ?? []), ...(saved ?? [])], address, t('All')),
    savedViews: saved,
    currentView: currentView(saved ?? [], address),
    search: { text: query.get('q') ?? '', keep: address.pairs('q'), clearUrl: address.without('q') },
    chips: active,
    clearUrl: address.to(address.pairs('q', ...active.map(({ filter }) => filter.parameter))),
    filters: await filterPanel(mapping, await offeredFilters(mapping), address, { query, chips: active, refused, t }),
  };
}

async function showList(context: ActionContext, mapping: Mapping, address: ListAddress): Promise<string> {
  const { urls, t } = context;
  const list = await parseListQuery(mapping, context.query);
  const { criteria, orderBy, size, cursor } = list;
  const page = await mapping.manager.getPage({ ...criteria, orderBy, size, cursor, page: list.page, preview: true });
  const around = await frame(
    context,
    mapping,
    address,
    await chips(mapping, list.filters, page.records[0], address, t),
  );
  const columns = list.columns?.map(columnFor) ?? defaultColumns(mapping, MAX_COLUMNS);
  const colors = new RowColors();
  const table = await tableView(mapping, columns, page.records, { urls, colors, back: address.back });
  const bulk = bulkBar(mapping, address);
  table.headings = sortingHeadings(mapping, columns, list, address);
  if (bulk) table.tickForm = 'bulk';
  const rows = {
    styles: colors.stylesheets(urls),
    table,
    bulk,
    chooser: columnChooser(mapping, columns, list, address),
    summary: await summary(mapping, list),
    facets: await facets(mapping, list.criteria, address, t),
    pager: await pager(context, mapping, list, page, address),
  };
  return context.render('pages/browse', Object.assign(around, rows));
}

export default async function browse(context: ActionContext): Promise<string> {
  const mapping = context.mapping();
  const address = new ListAddress(context.urls.browse(mapping.name), context.query);
  if (context.query.has('_bread_keep')) {
    return context.redirect(address.to([...(await applyListForm(mapping, context.query))]));
  }
  try {
    return await showList(context, mapping, address);
  } catch (error) {
    if (!(error instanceof ParameterError)) throw error;
    const problem = { text: context.t(error.reason), url: address.without(error.parameter) };
    return context.render(
      'pages/browse',
      { ...(await frame(context, mapping, address, [], error.parameter)), problem },
      400,
    );
  }
}
