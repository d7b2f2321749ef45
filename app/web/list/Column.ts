import { type Access, accessTo } from '../../model/Access.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Relation } from '../../model/mapping/Relation.js';

/** Where the key of the record that a value links to can be read, with no further query. */
export interface JoinedKey {
  target: Mapping;
  fields: Field[];
}

/** A field as pages show it. A foreign key and the joined fields that hold its record's title make one column. */
export interface Column {
  field: Field;
  label: string;
  /** The relationship of a foreign key, if the user may follow it. */
  relation: Relation | null;
  titles: Field[];
  joinedKey: JoinedKey | null;
  sortBy: Field | null;
  numeric: boolean;
}

function samePath(a: readonly Relation[], b: readonly Relation[]): boolean {
  return a.length === b.length && a.every((step, at) => step === b[at]);
}

function joinedKey(access: Access, path: readonly Relation[]): JoinedKey | null {
  const last = path.at(-1);
  if (!last || last.variants || last.ignoreCase || last.target.exposure === 'hidden') return null;
  const before = path.slice(0, -1);
  const fields = last.target.key.map((part) => {
    const native = last.native[last.foreign.indexOf(part)];
    return access.visible.find((field) => field.origin === native && samePath(field.path, before));
  });
  return fields.length > 0 && fields.every((field) => field !== undefined) ? { target: last.target, fields } : null;
}

function titlesOf(access: Access, key: Field, relation: Relation): Field[] {
  if (relation.variants || relation.native.length > 1) return [];
  const joined = access.visible.filter((field) => samePath(field.path, [relation]));
  const named = joined.find((field) => field.label === key.label);
  if (named) return [named];
  const titles = relation.target.titleFields.map((title) => joined.find((field) => field.origin === title));
  return titles.every((field) => field !== undefined) ? titles : [];
}

export function columnFor(field: Field): Column {
  const access = accessTo(field.mapping);
  const isKey = field.relation?.native.includes(field) && access.canFollow(field.relation);
  const relation = isKey ? field.relation : null;
  const titles = relation ? titlesOf(access, field, relation) : [];
  const sortBy = titles[0] ?? field;
  return {
    field,
    label: field.label,
    relation,
    titles,
    joinedKey: joinedKey(access, relation ? [relation] : field.path),
    sortBy: sortBy.sortable ? sortBy : null,
    numeric: field.type.kind === 'number' && !relation,
  };
}

const known = new WeakMap<Access, Column[]>();

/** Every column that the user may see. */
export function columnsOf(mapping: Mapping): Column[] {
  const access = accessTo(mapping);
  let columns = known.get(access);
  if (!columns) {
    const all = access.visible.map(columnFor);
    // A title that lists show stays a column of its own when its key is left out of them.
    const merged = all.flatMap(({ field, titles }) => titles.filter((title) => title.secondary || !field.secondary));
    columns = all.filter(({ field }) => !merged.includes(field));
    known.set(access, columns);
  }
  return columns;
}

/** The columns of a list for which none were chosen. */
export function defaultColumns(mapping: Mapping, limit: number): Column[] {
  const shown = columnsOf(mapping).filter(({ field }) => !field.type.secret);
  const primary = shown.filter(({ field }) => !field.secondary);
  return (primary.length > 0 ? primary : shown).slice(0, limit);
}
