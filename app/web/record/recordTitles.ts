import type { BreadModel } from '../../model/BreadModel.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { relatedTo } from '../../model/read/fetchRelated.js';
import { columnFor } from '../list/Column.js';
import { ifPermitted } from '../list/ifPermitted.js';

/** Titles for a few records. One that has no title and only joins others, as a link does, is named after those. */
export async function recordTitles(mapping: Mapping, records: BreadModel[]): Promise<string[]> {
  const titles = records.map((record) => mapping.titleOf(record));
  if (mapping.titleFields.length > 0 || mapping.key.length < 2) return titles;
  const relations = new Set(mapping.key.map((field) => columnFor(field).relation));
  if (relations.has(null) || records.some((record, at) => titles[at] !== mapping.defaultTitle(record))) return titles;

  const parts: (string | undefined)[][] = [];
  for (const relation of relations) {
    const found = relation && !relation.variants && (await ifPermitted(relatedTo(relation, records, 'title')));
    if (!relation || !found) return titles;
    parts.push(found.map(([parent]) => parent && relation.target.titleOf(parent)));
  }
  return titles.map((title, at) => {
    const names = parts.map((part) => part[at]);
    return names.includes(undefined) ? title : names.join(' – ');
  });
}

export async function recordTitle(mapping: Mapping, record: BreadModel): Promise<string> {
  return (await recordTitles(mapping, [record]))[0] ?? '';
}
