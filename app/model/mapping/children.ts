import { groupBy } from '../../db/groupBy.js';
import type { Children } from '../declarations.js';
import { addRelation, freeName, type Linker } from './foreignKeys.js';
import { lowerFirst, plural } from './labels.js';
import type { Mapping } from './Mapping.js';
import { inverse, isForeignKey, isParent, keysBetween, manyToMany, type Relation } from './Relation.js';
import { Resolver } from './Resolver.js';

/** What a list of the mapping's records is called in code. */
function listName(mapping: Mapping): string {
  return mapping.exposure === 'declared' ? plural(lowerFirst(mapping.name)) : mapping.table.name;
}

function childName(parent: Mapping, key: Relation): [name: string, label: string] {
  const child = key.owner;
  const stem = listName(child);
  const byKey = `${stem}_by_${key.native[0]?.name}`;
  const ambiguous = child === parent || keysBetween(child, parent).length > 1;
  if (ambiguous) return [freeName(parent, byKey), `${child.pluralLabel} (${key.label})`];
  return [freeName(parent, stem, byKey), child.pluralLabel];
}

/** Whether a declared relationship holds all the records that point to `parent` by this key. */
function isCovered(parent: Mapping, key: Relation): boolean {
  return [...parent.relations.values()].some((declared) => {
    const relation = declared.through?.link ?? declared;
    const same = relation.target === key.owner && relation.foreign.every((field) => key.native.includes(field));
    return same && !isParent(relation) && !relation.where;
  });
}

/** A link table's other key, if `key` is one of its two and the other's model is offered. */
function farKey(key: Relation): Relation | null {
  if (!key.owner.isLink) return null;
  const far = [...key.owner.relations.values()].find((one) => one !== key && one.kind === 'manyToOne');
  return far && far.target.exposure !== 'hidden' ? far : null;
}

function impliedBy(key: Relation): Relation {
  const { owner: child, target: parent } = key;
  const far = farKey(key);
  if (!far) return { ...inverse(key, ...childName(parent, key)), listed: true, inline: true };
  const stem = listName(far.target);
  const name = freeName(parent, stem, `${child.table.name}_${far.name}`);
  const ambiguous = far.target === parent || name !== stem;
  return manyToMany(key, far, name, ambiguous ? `${child.label} (${far.label})` : far.target.pluralLabel);
}

function mapDeclaredChild(mapping: Mapping, entry: Children[number], place: string, linker: Linker): void {
  const declared = typeof entry === 'string' ? { class: entry } : entry;
  const resolver = new Resolver(mapping, place, '', linker);
  linker.mistakes.options(mapping.manager, place, declared, ['class', 'key', 'label', 'inline', 'onDelete']);
  const child = linker.model(mapping, place, declared.class);
  if (!child) return;
  const named = keysBetween(child, mapping).filter((key) => !declared.key || key.native[0]?.name === declared.key);
  const key = resolver.onlyKey(child, mapping, 'Declare one there, and name its property here with key.', named);
  if (!key || isCovered(mapping, key)) return;
  const [name, label] = childName(mapping, key);
  const { onDelete, inline = true } = declared;
  resolver.checkOnDelete(onDelete);
  addRelation({ ...inverse(key, name, declared.label ?? label), listed: true, inline, onDelete });
}

/** Gives each mapping the children that it names, or else a list or links for each foreign key that points to it. */
export function mapChildren(mappings: readonly Mapping[], linker: Linker): void {
  const keys = mappings.flatMap((mapping) => [...mapping.relations.values()].filter(isForeignKey));
  const incoming = groupBy(keys, (key) => key.target);
  for (const mapping of mappings) {
    const { children } = mapping.manager;
    if (!children) {
      for (const key of incoming.get(mapping) ?? []) if (!isCovered(mapping, key)) addRelation(impliedBy(key));
    } else if (Array.isArray(children)) {
      for (const [at, entry] of children.entries()) mapDeclaredChild(mapping, entry, `children[${at}]`, linker);
    }
  }
}
