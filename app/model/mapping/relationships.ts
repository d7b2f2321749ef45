import type { Relationship } from '../declarations.js';
import { addRelation, freeName, type Linker } from './foreignKeys.js';
import type { Mapping } from './Mapping.js';
import { Resolver } from './Resolver.js';

const TARGET = ['kind', 'label', 'class', 'on', 'where', 'ignoreCase'];
const OPTIONS: Record<Relationship['kind'], string[]> = {
  manyToOne: TARGET,
  oneToOne: [...TARGET, 'onDelete', 'twoWay'],
  oneToMany: [...TARGET, 'onDelete', 'orderBy', 'inline'],
  manyToMany: ['kind', 'label', 'class', 'through', 'from', 'to', 'where', 'orderBy', 'onDelete'],
  manyToOneVariant: ['kind', 'label', 'type', 'variants'],
};

/** Resolves the declared relationships that hold their own key, or else the others, which may build on those. */
export function mapRelationships(mapping: Mapping, linker: Linker, parents: boolean): void {
  const { manager } = mapping;
  const { mistakes } = linker;
  for (const [name, declared] of Object.entries(manager.relationships ?? {})) {
    if (!declared || String(declared.kind).startsWith('manyToOne') !== parents) continue;
    const place = `relationships.${name}`;
    if (!mistakes.oneOf(manager, place, 'kind', declared.kind, Object.keys(OPTIONS))) continue;
    mistakes.options(manager, place, declared, OPTIONS[declared.kind]);
    const resolver = new Resolver(mapping, place, name, linker);
    if ('onDelete' in declared) resolver.checkOnDelete(declared.onDelete);
    const implied = mapping.relations.get(name);
    if (!(implied && declared.kind === 'manyToOne') && freeName(mapping, name) !== name) {
      resolver.note('a property or a relationship has this name already. Choose another.');
      continue;
    }
    const relation = resolver.resolve(declared);
    // Joins hold the implied relationship, so what is declared under its name goes into it.
    if (relation) addRelation(implied ? Object.assign(implied, relation) : relation);
  }
}
