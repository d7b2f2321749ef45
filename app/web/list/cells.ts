import { accessTo } from '../../model/Access.js';
import type { BreadModel } from '../../model/BreadModel.js';
import { RowKey } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { nativeValues, type Relation, variantFor } from '../../model/mapping/Relation.js';
import { relatedTo } from '../../model/read/fetchRelated.js';
import type { Urls } from '../Urls.js';
import type { Column } from './Column.js';
import { ifPermitted } from './ifPermitted.js';

/** One value, ready to lay out. */
export interface Cell {
  /** Its template in `values/`, or null for plain text. */
  template: string | null;
  text: string;
  /** The model's value. */
  value: unknown;
  url: string | null;
  /** What else there is to say of it, where there is room. */
  note?: string;
}

export function textCell(text: string, url: string | null = null): Cell {
  return { template: null, text, value: text, url };
}

export function recordUrl(urls: Urls, mapping: Mapping, record: BreadModel): string | null {
  const id = mapping.idOf(record);
  return id === null ? null : urls.record(mapping.name, id);
}

function isIntegerKey({ primary, relation, type, column }: Field): boolean {
  return (primary || relation !== null) && type.kind === 'number' && column?.kind === 'int';
}

function valueCell(field: Field, record: BreadModel, urls: Urls): Cell {
  const stored = field.storedIn(record);
  // A key is a name and not an amount, so its digits are not grouped.
  if (typeof stored === 'bigint' && isIntegerKey(field)) return textCell(String(stored));
  const { kind, text, value, clipped } = field.show(record);
  if (kind === 'bytes') {
    const id = field.column && field.mapping.idOf(record);
    return { template: 'values/bytes', text, value, url: id ? urls.file(field.mapping.name, id, field.name) : null };
  }
  if (kind !== 'value') return { template: `values/${kind}`, text, value, url: null };
  if (text === '') return { template: 'values/empty', text, value, url: null };

  const { display } = field.type;
  return { template: display ? `values/${display}` : null, text: clipped ? `${text}…` : text, value, url: null };
}

function joinedUrl({ joinedKey }: Column, record: BreadModel, urls: Urls): string | null {
  const values = joinedKey?.fields.map((field) => field.storedIn(record));
  if (!joinedKey || !values || values.includes(null)) return null;
  return urls.record(joinedKey.target.name, joinedKey.target.encodeKey(new RowKey(values)));
}

/** Blank where the joins do not tell the title, or whether the record is there at all. */
export function joinedTitle({ titles, joinedKey }: Column, record: BreadModel): string {
  if (!joinedKey) return '';
  if (titles.length === 1) return titles[0]?.show(record).text.trim() ?? '';
  return titles
    .map((field) => field.show(record).text)
    .join(' ')
    .trim();
}

function parentCell(
  { field }: Column,
  relation: Relation,
  record: BreadModel,
  parent: BreadModel | undefined,
  urls: Urls,
): Cell {
  const variant = variantFor(relation, record);
  if (!variant || !parent) {
    const own = valueCell(field, record, urls);
    const isMissing = nativeValues(relation, record) && (!variant || accessTo(relation.owner).canFollow(variant));
    return isMissing ? { ...own, template: 'values/missing' } : own;
  }
  const title = variant.target.titleOf(parent);
  const url = recordUrl(urls, variant.target, parent);
  // One part of a composite key does not stand for the record, so it shows its own value.
  return relation.native.length > 1
    ? { ...textCell(valueCell(field, record, urls).text, url), note: title }
    : textCell(title, url);
}

/** A foreign key costs one query, and none where the joins gave all the titles. */
async function keyCells(column: Column, relation: Relation, records: BreadModel[], urls: Urls): Promise<Cell[]> {
  const titles = records.map((record) => joinedTitle(column, record));
  const unknown = records.filter((record, at) => !titles[at] && nativeValues(relation, record));
  const found = unknown.length > 0 ? await ifPermitted(relatedTo(relation, unknown, 'title')) : [];
  if (!found) return records.map((record) => valueCell(column.field, record, urls));
  const parents = new Map<BreadModel, BreadModel | undefined>();
  for (const [at, record] of unknown.entries()) parents.set(record, found[at]?.[0]);
  return records.map((record, at) =>
    titles[at]
      ? textCell(titles[at], joinedUrl(column, record, urls))
      : parentCell(column, relation, record, parents.get(record), urls),
  );
}

function plainCell(column: Column, record: BreadModel, urls: Urls): Cell {
  const cell = valueCell(column.field, record, urls);
  if (cell.template === null) cell.url = joinedUrl(column, record, urls);
  return cell;
}

/** The cells of each record. */
export async function cellsFor(columns: Column[], records: BreadModel[], urls: Urls): Promise<Cell[][]> {
  const rows: Cell[][] = records.map(() => []);
  for (const column of columns) {
    const cells = column.relation
      ? await keyCells(column, column.relation, records, urls)
      : records.map((record) => plainCell(column, record, urls));
    for (const [at, cell] of cells.entries()) rows[at]?.push(cell);
  }
  return rows;
}
