import { msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import { decodeText, encodeText } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Criteria, Direction } from '../../model/queryOptions.js';
import { MAX_SEARCH_LENGTH } from '../../model/read/search.js';
import type { Locale } from '../../types/Locale.js';
import { ValueError } from '../../types/PropertyType.js';
import { ParameterError } from './ParameterError.js';
import { type ListFilter, parseFilter, RESERVED } from './parseFilter.js';

export const DEFAULT_SIZE = 50;
export const MAX_SIZE = 1000;
const MAX_PAGE = 1_000_000_000;
const MAX_FILTERS = 50;

/** A list's parameters, checked. */
export interface ListQuery {
  /** The filters and the search, as a manager takes them. */
  criteria: Criteria;
  orderBy: [string, Direction][] | undefined;
  size: number;
  page: number | undefined;
  cursor: string | undefined;
  /** The chosen columns, if any were. */
  columns: Field[] | undefined;
  filters: ListFilter[];
}

export interface ListQueryOptions {
  /** Parameters that the caller reads itself. Those that start with `_bread` are always left to it. */
  except?: readonly string[];
  /** The conventions that values are written in. Default: the database's. */
  locale?: Locale;
}

/** A field's name within `sort` or `columns`, where a comma parts names and a leading minus turns the order. */
export function listedName(field: Field): string {
  return encodeText(field.name).replace(/^-/, '~2D');
}

function namedField(mapping: Mapping, listed: string): Field {
  const decoded = decodeText(listed);
  return accessTo(mapping).field(decoded !== null && mapping.byName.has(decoded) ? decoded : listed);
}

function parseSort(mapping: Mapping, text: string): [string, Direction][] {
  const order = new Map<string, Direction>();
  for (const term of text.split(',')) {
    const field = namedField(mapping, term.replace(/^-/, ''));
    if (!field.sortable) throw new ValueError(msg('A list cannot be sorted by {field}.', { field: field.label }));
    if (!order.has(field.name)) order.set(field.name, term.startsWith('-') ? 'desc' : 'asc');
  }
  return [...order];
}

function parseColumns(mapping: Mapping, text: string): Field[] {
  const fields = [...new Set(text.split(','))].map((name) => namedField(mapping, name));
  const secret = fields.find((field) => field.type.secret);
  if (secret) throw new ValueError(msg('{field} is never shown.', { field: secret.label }));
  return fields;
}

function parseCount(text: string, max: number): number {
  const number = /^\d+$/.test(text.trim()) ? Number(text) : 0;
  if (number < 1 || number > max) throw new ValueError(msg('Give a whole number from 1 to {max}.', { max }));
  return number;
}

function readSetting(list: ListQuery, mapping: Mapping, name: string, text: string): void {
  if (name === 'sort') list.orderBy = parseSort(mapping, text);
  else if (name === 'columns') list.columns = parseColumns(mapping, text);
  else if (name === 'size') list.size = parseCount(text, MAX_SIZE);
  else if (name === 'page') list.page = parseCount(text, MAX_PAGE);
  else if (name === 'cursor') list.cursor = text;
  else if (text.length <= MAX_SEARCH_LENGTH) list.criteria.search = text.trim() || undefined;
  else throw new ValueError(msg('Search for at most {max} characters.', { max: MAX_SEARCH_LENGTH }));
  if (list.page && list.cursor) throw new ValueError(msg('Give a page or a cursor, not both.'));
}

/** Reads the parameters that pages, the API, exports and bulk actions share. A bad one throws a ParameterError. */
export async function parseListQuery(
  mapping: Mapping,
  query: URLSearchParams,
  { except = [], locale = mapping.database.locale }: ListQueryOptions = {},
): Promise<ListQuery> {
  const list: ListQuery = {
    criteria: {},
    orderBy: undefined,
    size: DEFAULT_SIZE,
    page: undefined,
    cursor: undefined,
    columns: undefined,
    filters: [],
  };
  for (const [name, text] of query) {
    if (name.startsWith('_bread') || except.includes(name)) continue;
    try {
      if (text.includes('\0')) throw new ValueError(msg('It holds a NUL character.'));
      if (RESERVED.includes(name)) {
        if (query.getAll(name).length > 1) throw new ValueError(msg('Give it only once.'));
        if (text !== '') readSetting(list, mapping, name, text);
      } else if (list.filters.push(await parseFilter(mapping, name, text, locale)) > MAX_FILTERS) {
        throw new ValueError(msg('A list takes at most {max} filters.', { max: MAX_FILTERS }));
      }
    } catch (error) {
      throw ParameterError.about(name, error);
    }
  }
  if (list.filters.length > 0) list.criteria.where = list.filters.map((filter) => filter.where);
  return list;
}
