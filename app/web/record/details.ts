import { accessTo } from '../../model/Access.js';
import type { BreadModel } from '../../model/BreadModel.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isMany, type Relation } from '../../model/mapping/Relation.js';
import { relatedTo } from '../../model/read/fetchRelated.js';
import { imageType } from '../imageType.js';
import { type Column, columnsOf } from '../list/Column.js';
import { type Cell, cellsFor, recordUrl, textCell } from '../list/cells.js';
import { ifPermitted } from '../list/ifPermitted.js';
import type { Urls } from '../Urls.js';

export interface Detail {
  label: string;
  cell: Cell;
  /** Beside a link: the key that it stands for, or the title of a composite key's record. */
  note: string | null;
  image: boolean;
  /** Needs a whole line. */
  wide: boolean;
}

const SHORT = 40;
const NONE: Cell = { ...textCell(''), template: 'values/none' };

function fieldDetail({ field, label, relation }: Column, cell: Cell, record: BreadModel): Detail {
  const stored = field.storedIn(record);
  const note = relation && cell.url && !cell.template ? (cell.note ?? field.show(record).text) : null;
  const image = cell.template === 'values/bytes' && Buffer.isBuffer(stored) && imageType(stored) !== null;
  return {
    label,
    cell,
    note: note === cell.text ? null : note,
    image,
    wide: image || cell.text.length > SHORT || cell.text.includes('\n'),
  };
}

async function relatedDetail(relation: Relation, record: BreadModel, urls: Urls): Promise<Detail[]> {
  const { label, target } = relation;
  const found = await ifPermitted(relatedTo(relation, [record], 'title'));
  if (!found) return [];
  const related = found[0]?.[0];
  const cell = related ? textCell(target.titleOf(related), recordUrl(urls, target, related)) : NONE;
  return [{ label, cell, note: null, image: false, wide: false }];
}

/** Every field that the user may see, and then the single related records that no field stands for. */
export async function details(mapping: Mapping, record: BreadModel, urls: Urls): Promise<Detail[]> {
  const all = columnsOf(mapping);
  const titles = all.flatMap((column) => column.titles);
  const columns = all.filter(({ field }) => !titles.includes(field));
  const [cells = []] = await cellsFor(columns, [record], urls);
  const made = columns.map((column, at) => fieldDetail(column, cells[at] ?? NONE, record));

  for (const relation of mapping.relations.values()) {
    const shown = isMany(relation) || relation.listed || columns.some((column) => column.relation === relation);
    if (shown || relation.variants || !accessTo(mapping).canFollow(relation)) continue;
    made.push(...(await relatedDetail(relation, record, urls)));
  }
  return made;
}
