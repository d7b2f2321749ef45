import type { BreadModel } from '../../model/BreadModel.js';
import { RowKey } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { nativeValues, type Relation, variantFor } from '../../model/mapping/Relation.js';
import { loadRelated } from '../../model/read/loadRelated.js';
import type { Urls } from '../Urls.js';
import type { Column } from './Column.js';

/** One value, ready to lay out. */
export interface Cell {
  /** Its template in `values/`, or null for plain text. */
  template: string | null;
  text: string;
  /** The model's value. */
  value: unknown;
  url: string | null;
}

export function textCell(text: string, url: string | null = null): Cell {
  return { template: null, text, value: text, url };
}

export function recordUrl(urls: Urls, mapping: Mapping, record: BreadModel): string | null {
  const id = mapping.idOf(record);
  return id === null ? null : urls.record(mapping.name, id);
}

function valueCell(field: Field, record: BreadModel, urls: Urls): Cell {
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
function joinedTitle({ titles, joinedKey }: Column, record: BreadModel): string {
  if (!joinedKey) return '';
  return titles
    .map((field) => field.show(record).text)
    .join(' ')
    .trim();
}

function keyCell(column: Column, relation: Relation, record: BreadModel, urls: Urls): Cell {
  const title = joinedTitle(column, record);
  if (title) return textCell(title, joinedUrl(column, record, urls));
  const own = valueCell(column.field, record, urls);
  if (!nativeValues(relation, record)) return own;
  const target = variantFor(relation, record)?.target;
  const parent: BreadModel | null | undefined = Reflect.get(record, relation.name);
  if (!target || !parent) return { ...own, template: 'values/missing' };
  return textCell(relation.native.length > 1 ? own.text : target.titleOf(parent), recordUrl(urls, target, parent));
}

/** Call `loadParents` first. */
export function cellFor(column: Column, record: BreadModel, urls: Urls): Cell {
  if (column.relation) return keyCell(column, column.relation, record, urls);
  const cell = valueCell(column.field, record, urls);
  if (cell.template === null) cell.url = joinedUrl(column, record, urls);
  return cell;
}

/** Loads the records that foreign keys point to, in one query for each key whose titles were not joined. */
export async function loadParents(mapping: Mapping, columns: Column[], records: BreadModel[]): Promise<void> {
  const names = new Set<string>();
  for (const column of columns) {
    const { relation } = column;
    if (relation && records.some((record) => !joinedTitle(column, record) && nativeValues(relation, record))) {
      names.add(relation.name);
    }
  }
  if (names.size > 0) await loadRelated(mapping, records, [...names], { preview: true });
}
