import type { Stored } from '../../db/values.js';
import type { BreadModel } from '../BreadModel.js';
import type { OnDelete, Relationship } from '../declarations.js';
import type { OrderBy, Where } from '../queryOptions.js';
import type { Field } from './Field.js';
import type { Mapping } from './Mapping.js';

/** A relationship, resolved. The rows of `target` whose `foreign` fields equal the `native` ones are related. */
export interface Relation {
  kind: Relationship['kind'];
  name: string;
  label: string;
  owner: Mapping;
  /** For a variant relationship, its first variant's. */
  target: Mapping;
  native: Field[];
  /** For a manyToMany, fields of the link table. */
  foreign: Field[];
  where?: Where | undefined;
  orderBy?: OrderBy | undefined;
  ignoreCase?: boolean | undefined;
  onDelete?: OnDelete | undefined;
  /** Whether the related records are listed on the owner's page, and whether they are edited on its form. */
  listed?: boolean;
  inline?: boolean;
  /** A manyToOne that is filled from joined fields. */
  partial?: boolean | undefined;
  twoWay?: { native: Field[]; foreign: Field[] } | undefined;
  /** A manyToMany's two steps: a oneToMany to the link table, and a manyToOne from there. */
  through?: { link: Relation; far: Relation };
  /** A manyToOne for each value of the field `type`. */
  variants?: { type: Field; byValue: Map<string, Relation> };
}

export function isMany(relation: Relation): boolean {
  return relation.kind === 'oneToMany' || relation.kind === 'manyToMany';
}

/** Whether the owner holds the key, so that the related record has to be saved first. */
export function isParent(relation: Relation): boolean {
  return relation.kind === 'manyToOne' || relation.kind === 'manyToOneVariant';
}

/** The relationship itself or, of a variant one, all its variants. */
export function variantsOf(relation: Relation): Relation[] {
  return relation.variants ? [...relation.variants.byValue.values()] : [relation];
}

/** The relationship itself or, of a variant one, the variant that applies to `record`. */
export function variantFor(relation: Relation, record: BreadModel): Relation | null {
  if (!relation.variants) return relation;
  return relation.variants.byValue.get(String(relation.variants.type.valueIn(record))) ?? null;
}

/** The stored values by which `record` is related. Null if any is NULL, since then nothing is. */
export function nativeValues(relation: Relation, record: BreadModel): Stored[] | null {
  const values = relation.native.map((field) => field.storedIn(record));
  return values.includes(null) ? null : values;
}

/** Whether it is a manyToOne whose key is in its owner's own columns. */
export function isForeignKey({ kind, native }: Relation): boolean {
  return kind === 'manyToOne' && native.every((field) => field.column);
}

/** The relationships by which rows of `child` point to rows of `parent`. */
export function keysBetween(child: Mapping, parent: Mapping): Relation[] {
  return [...child.relations.values()].filter((relation) => relation.target === parent && isForeignKey(relation));
}

/** A manyToOne as its target sees it. */
export function inverse(key: Relation, name: string, label: string): Relation {
  const { target, owner, foreign, native, ignoreCase } = key;
  return { kind: 'oneToMany', name, label, owner: target, target: owner, native: foreign, foreign: native, ignoreCase };
}

export function manyToMany(from: Relation, far: Relation, name: string, label: string): Relation {
  const link = inverse(from, `${name}_link`, from.owner.pluralLabel);
  const { native, foreign } = link;
  return {
    kind: 'manyToMany',
    name,
    label,
    owner: from.target,
    target: far.target,
    native,
    foreign,
    through: { link, far },
  };
}
