import { accessTo } from '../../model/Access.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { type ActionButton, allowedActions, recordButtons } from '../customActions.js';
import type { Urls } from '../Urls.js';
import type { Column } from './Column.js';
import { type Cell, cellsFor } from './cells.js';
import type { RowColors } from './RowColors.js';

export interface Heading {
  label: string;
  numeric: boolean;
  /** Sorts by this column. */
  url?: string | undefined;
  order?: 'ascending' | 'descending' | undefined;
  /** It shows titles that are not joined, so it sorts by their keys. */
  byKey?: boolean;
}

export interface Row {
  record: AnyRecord;
  /** Null where rows cannot be told apart, as in most views. */
  id: string | null;
  /** The Read page, to which `/edit` and the like can be added. */
  url: string | null;
  classes: string;
  cells: Cell[];
  /** The cell that links to the Read page, if one does. */
  title: Cell | null;
  buttons: ActionButton[];
}

/** What `partials/table` lays out. */
export interface TableView {
  model: string;
  label: string;
  headings: Heading[];
  rows: Row[];
  /** Goes after the address of each of a row's pages. */
  suffix: string;
  addressable: boolean;
  can: { edit: boolean; add: boolean; delete: boolean };
  /** The form that the rows' tick boxes belong to, if they have any. */
  tickForm?: string | undefined;
}

export interface TableOptions {
  urls: Urls;
  colors: RowColors;
  /** The query string that leads back to the list's place. */
  back?: string;
}

const MAX_TEXT = 160;

/** The column that links to a row's own page: its title, or else its key. */
function linkColumn(mapping: Mapping, columns: Column[]): number {
  const plain = ({ field, relation }: Column): boolean => !relation && field.origin === field && !field.type.display;
  const title = columns.findIndex((column) => plain(column) && mapping.titleFields.includes(column.field));
  return title >= 0 ? title : columns.findIndex((column) => plain(column) && column.field.primary);
}

export async function tableView(
  mapping: Mapping,
  columns: Column[],
  records: AnyRecord[],
  { urls, colors, back = '' }: TableOptions,
): Promise<TableView> {
  const values = await cellsFor(columns, records, urls);
  const { manager } = mapping;
  const access = accessTo(mapping);
  const actions = allowedActions(mapping);
  const link = linkColumn(mapping, columns);
  const list = urls.browse(mapping.name);
  const suffix = back && `?${back}`;

  const rows = records.map((record, at): Row => {
    const id = mapping.idOf(record);
    const url = id === null ? null : `${list}/${id}`;
    const cells = values[at] ?? [];
    for (const cell of cells) if (cell.text.length > MAX_TEXT) cell.text = `${cell.text.slice(0, MAX_TEXT)}…`;
    const title = cells[link];
    const linked = url !== null && title?.template === null && title.text.trim() !== '';
    if (linked) title.url = url + suffix;
    const classes = colors.classes(manager.getForegroundColor(record), manager.getBackgroundColor(record));
    const buttons = id === null ? [] : recordButtons(urls, mapping, actions, record, back || '_bread_back=');
    return { record, id, url, classes, cells, title: linked ? title : null, buttons };
  });

  return {
    model: mapping.name,
    label: mapping.pluralLabel,
    headings: columns.map(({ label, numeric }) => ({ label, numeric })),
    rows,
    suffix,
    addressable: mapping.addressable,
    can: { edit: access.can('edit'), add: access.can('add'), delete: access.can('delete') },
  };
}
