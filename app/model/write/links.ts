import type { Stored } from '../../db/values.js';
import { accessTo } from '../Access.js';
import type { BreadModel } from '../BreadModel.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { Relation } from '../mapping/Relation.js';
import type { AnyRecord } from '../queryOptions.js';
import { among } from '../read/conditions.js';
import { fetchList } from '../read/fetchRecords.js';
import { Scope } from '../read/Scope.js';
import { whereRelated } from '../read/whereRelated.js';
import { setStored } from './changes.js';
import { deleteRecord } from './deleteRecord.js';
import { insertRecord } from './insertRecord.js';
import { newRecord } from './newRecord.js';

type Through = NonNullable<Relation['through']>;

/** Gives `to`'s fields the stored values of `from`'s, and gives back the fields that it set. */
export function passKey(from: BreadModel | null, fromFields: Field[], to: BreadModel, toFields: Field[]): Field[] {
  for (const [at, field] of toFields.entries()) setStored(to, field, (from && fromFields[at]?.storedIn(from)) ?? null);
  return toFields;
}

/** Makes a child meet the plain equalities of the relationship's condition, such as a type column's. */
export function meetCondition(relation: Relation, child: BreadModel): Field[] {
  return Object.entries(relation.where ?? {}).flatMap(([name, value]) => {
    const field = relation.target.byName.get(name);
    if (!field?.column || typeof value === 'object') return [];
    Reflect.set(child, name, value);
    return [field];
  });
}

function findLinks({ link, far }: Through, owner: BreadModel, other: BreadModel): Promise<AnyRecord[]> {
  const scope = new Scope(link.target);
  const key: Stored[] = far.foreign.map((field) => field.storedIn(other));
  const columns = far.native.map((field) => scope.value(field));
  return fetchList(link.target, { where: [whereRelated(link, owner), among(columns, [key])] });
}

/** A link has no form of its own on which to give the time that its table asks for. */
function stampLink(mapping: Mapping, row: AnyRecord, given: readonly Field[]): void {
  const now = new Date().toISOString();
  for (const field of mapping.fields) {
    if (!field.isNeeded || given.includes(field) || field.valueIn(row)) continue;
    if (field.type.kind === 'date') row[field.name] = now.slice(0, 10);
    if (field.type.kind === 'datetime') row[field.name] = `${now.slice(0, 19)}Z`;
  }
}

/** Links two stored records, unless they are linked already. */
export async function addLink(through: Through, owner: BreadModel, other: BreadModel): Promise<void> {
  const { link, far } = through;
  accessTo(link.target).require('add');
  if ((await findLinks(through, owner, other)).length > 0) return;
  const row = newRecord(link.target, {});
  const trusted = [
    ...passKey(owner, link.native, row, link.foreign),
    ...passKey(other, far.foreign, row, far.native),
    ...meetCondition(link, row),
  ];
  stampLink(link.target, row, trusted);
  await insertRecord(link.target, row, new Set(trusted));
}

export async function removeLink(through: Through, owner: BreadModel, other: BreadModel): Promise<void> {
  for (const row of await findLinks(through, owner, other)) await deleteRecord(through.link.target, row);
}
