import { accessTo } from '../../model/Access.js';
import type { BreadModel } from '../../model/BreadModel.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { variantFor } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { loadRelated } from '../../model/read/loadRelated.js';
import { imageType } from '../imageType.js';
import { type Column, columnsOf } from '../list/Column.js';
import { type Cell, cellFor, loadParents, recordUrl, textCell } from '../list/cells.js';
import type { Urls } from '../Urls.js';

export interface Detail {
  label: string;
  cell: Cell;
  /** Beside a link: the key that it stands for, or the title of a composite key's record. */
  note: string | null;
  image: boolean;
}

function noteFor({ field, relation }: Column, cell: Cell, record: BreadModel): string | null {
  if (!relation || cell.template) return null;
  const parent: BreadModel | undefined = Reflect.get(record, relation.name);
  const composite = relation.native.length > 1 && parent && variantFor(relation, record)?.target.titleOf(parent);
  const note = composite || field.show(record).text;
  return note === cell.text ? null : note;
}

/** Every field that the user may see, and then the single related records that no field stands for. */
export async function details(mapping: Mapping, record: AnyRecord, urls: Urls): Promise<Detail[]> {
  const all = columnsOf(mapping);
  const columns = all.filter(({ field }) => !all.some(({ titles }) => titles.includes(field)));
  await loadParents(mapping, columns, [record]);
  const fields = columns.map((column): Detail => {
    const cell = cellFor(column, record, urls);
    const stored = column.field.storedIn(record);
    const image = cell.template === 'values/bytes' && Buffer.isBuffer(stored) && imageType(stored) !== null;
    return { label: column.label, cell, note: noteFor(column, cell, record), image };
  });

  const others = [...mapping.relations.values()].filter(
    (relation) =>
      (relation.kind === 'oneToOne' || relation.kind === 'manyToOne') &&
      !relation.listed &&
      !columns.some((column) => column.relation === relation) &&
      accessTo(mapping).canFollow(relation),
  );
  if (others.length === 0) return fields;
  await loadRelated(
    mapping,
    [record],
    others.map(({ name }) => name),
    { preview: true },
  );
  return fields.concat(
    others.map(({ name, label, target }) => {
      const related: BreadModel | null = Reflect.get(record as BreadModel, name);
      const cell = related
        ? textCell(target.titleOf(related), recordUrl(urls, target, related))
        : { ...textCell(''), template: 'values/none' };
      return { label, cell, note: null, image: false };
    }),
  );
}
