import type { Relationship } from '../declarations.js';
import type { Field } from './Field.js';
import { addRelation, freeName, type Linker } from './foreignKeys.js';
import { humanize, lowerFirst, plural } from './labels.js';
import type { Mapping } from './Mapping.js';
import type { Relation } from './Relation.js';

type Declared<Kind> = Extract<Relationship, { kind: Kind }>;
type Direct = Declared<'manyToOne' | 'oneToOne' | 'oneToMany'>;
type Pairs = Pick<Relation, 'native' | 'foreign'>;

const TARGET = ['kind', 'label', 'class', 'on', 'where', 'ignoreCase'];
const OPTIONS: Record<Relationship['kind'], string[]> = {
  manyToOne: TARGET,
  oneToOne: [...TARGET, 'onDelete', 'twoWay'],
  oneToMany: [...TARGET, 'onDelete', 'orderBy', 'inline'],
  manyToMany: ['kind', 'label', 'class', 'through', 'from', 'to', 'where', 'orderBy', 'onDelete'],
  manyToOneVariant: ['kind', 'label', 'type', 'variants'],
};
const ON_DELETE = ['restrict', 'cascade', 'setNull', 'setDelete', 'database'];

/** The relationships by which rows of `child` point to rows of `parent`. */
export function keysBetween(child: Mapping, parent: Mapping): Relation[] {
  return [...child.relations.values()].filter(
    (relation) =>
      relation.kind === 'manyToOne' && relation.target === parent && relation.native.every((field) => field.column),
  );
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

class Resolver {
  constructor(
    readonly owner: Mapping,
    readonly place: string,
    readonly name: string,
    readonly linker: Linker,
  ) {}

  note(text: string): undefined {
    return this.linker.mistakes.add(this.owner.manager, this.place, text);
  }

  pairs(target: Mapping, on: Readonly<Record<string, string>>): Pairs | undefined {
    const { owner, place, linker } = this;
    const find = (of: Mapping, names: string[]): Field[] =>
      names.flatMap((name) => linker.mistakes.field(owner, place, of, name) ?? []);
    const [native, foreign] = [find(owner, Object.keys(on)), find(target, Object.values(on))];
    if (Object.keys(on).length === 0) return this.note('on is empty. Give { nativeProperty: foreignProperty }.');
    if (native.length !== Object.keys(on).length || foreign.length !== native.length) return undefined;
    const loose = [...native, ...foreign].find((field) => !field.column);
    return loose ? this.note(`"${loose.name}" has no column. Relate properties that have one.`) : { native, foreign };
  }

  onlyKey(child: Mapping, parent: Mapping, advice: string, keys = keysBetween(child, parent)): Relation | undefined {
    if (keys.length === 1) return keys[0];
    return this.note(`${child.name} has ${keys.length || 'no'} foreign keys to ${parent.name}. ${advice}`);
  }

  direct(declared: Direct): Relation | undefined {
    const { owner, name } = this;
    const target = this.linker.model(owner, this.place, declared.class);
    if (!target) return undefined;
    const advice = 'Give on: { nativeProperty: foreignProperty }.';
    const isChild = declared.kind !== 'manyToOne';
    const key = declared.on
      ? null
      : isChild
        ? this.onlyKey(target, owner, advice)
        : this.onlyKey(owner, target, advice);
    const pairs = declared.on ? this.pairs(target, declared.on) : key && (isChild ? inverse(key, name, '') : key);
    if (!pairs) return undefined;
    const twoWay = declared.kind === 'oneToOne' && declared.twoWay ? this.pairs(target, declared.twoWay) : undefined;
    if (isChild && declared.onDelete === 'setNull' && !pairs.foreign.every((field) => field.nullable)) {
      this.note(`${target.name}'s key cannot be NULL. Use cascade or restrict.`);
    }
    const { native, foreign } = pairs;
    const listed = declared.kind === 'oneToMany';
    const label = declared.label ?? humanize(name);
    return {
      ...declared,
      name,
      label,
      owner,
      target,
      native,
      foreign,
      twoWay,
      listed,
      inline: listed && declared.inline !== false,
    };
  }

  manyToMany(declared: Declared<'manyToMany'>): Relation | undefined {
    const { owner, name, place, linker } = this;
    const [target, link] = [linker.model(owner, place, declared.class), linker.model(owner, place, declared.through)];
    if (!target || !link) return undefined;
    const pick = (parent: Mapping, wanted: string | undefined, not?: Relation): Relation | undefined => {
      const named = (key: Relation): boolean => !wanted || key.name === wanted || key.native[0]?.name === wanted;
      const keys = keysBetween(link, parent).filter((key) => key !== not && named(key));
      return this.onlyKey(link, parent, 'Declare them there, and name them here with from and to.', keys);
    };
    const from = pick(owner, declared.from);
    const far = from && pick(target, declared.to, from);
    if (!from || !far) return undefined;
    link.isLink = true;
    const { where, orderBy, onDelete = 'cascade' } = declared;
    const relation = manyToMany(
      from,
      { ...far, where: [far.where ?? [], where ?? []] },
      name,
      declared.label ?? humanize(name),
    );
    if (relation.through) relation.through.link.onDelete = onDelete;
    return { ...relation, where, orderBy };
  }

  variant(declared: Declared<'manyToOneVariant'>): Relation | undefined {
    const type = this.linker.mistakes.field(this.owner, this.place, this.owner, declared.type);
    const byValue = new Map<string, Relation>();
    for (const [value, variant] of Object.entries(declared.variants ?? {})) {
      const relation = this.direct({ ...variant, kind: 'manyToOne', label: declared.label ?? humanize(this.name) });
      if (relation) byValue.set(value, relation);
    }
    if (Object.keys(declared.variants ?? {}).length === 0)
      this.note('it has no variants. Give one for each value of its type.');
    const [first] = byValue.values();
    if (!type || !first) return undefined;
    const native = [...new Set([...byValue.values()].flatMap((variant) => variant.native))];
    return { ...first, kind: 'manyToOneVariant', where: undefined, native, variants: { type, byValue } };
  }
}

/** Resolves the declared relationships that hold their own key, or else the others, which may build on those. */
export function mapRelationships(mapping: Mapping, linker: Linker, parents: boolean): void {
  const { manager } = mapping;
  const { mistakes } = linker;
  for (const [name, declared] of Object.entries(manager.relationships ?? {})) {
    if (!declared || String(declared.kind).startsWith('manyToOne') !== parents) continue;
    const place = `relationships.${name}`;
    if (!mistakes.oneOf(manager, place, 'kind', declared.kind, Object.keys(OPTIONS))) continue;
    mistakes.options(manager, place, declared, OPTIONS[declared.kind]);
    if ('onDelete' in declared && declared.onDelete)
      mistakes.oneOf(manager, place, 'onDelete', declared.onDelete, ON_DELETE);
    const resolver = new Resolver(mapping, place, name, linker);
    const implied = mapping.relations.get(name);
    if (!(implied && declared.kind === 'manyToOne') && freeName(mapping, name) !== name) {
      resolver.note('a property or a relationship has this name already. Choose another.');
      continue;
    }
    const relation =
      declared.kind === 'manyToMany'
        ? resolver.manyToMany(declared)
        : declared.kind === 'manyToOneVariant'
          ? resolver.variant(declared)
          : resolver.direct(declared);
    // Joins hold the implied relationship, so what is declared under its name goes into it.
    if (relation) addRelation(implied ? Object.assign(implied, relation) : relation);
  }
}

function childName(parent: Mapping, key: Relation): [name: string, label: string] {
  const child = key.owner;
  const several = keysBetween(child, parent).length > 1 || child === parent;
  const stem = child.exposure === 'declared' ? plural(lowerFirst(child.name)) : child.table.name;
  const byKey = `${stem}_by_${key.native[0]?.name}`;
  const name = several ? freeName(parent, byKey) : freeName(parent, stem, byKey);
  return [name, several ? `${child.pluralLabel} (${key.label})` : child.pluralLabel];
}

function isCovered(parent: Mapping, key: Relation): boolean {
  return [...parent.relations.values()].some((declared) => {
    const { target, foreign, where, kind } = declared.through?.link ?? declared;
    const same = target === key.owner && foreign.every((field) => key.native.includes(field));
    return kind !== 'manyToOne' && kind !== 'manyToOneVariant' && same && !where;
  });
}

/** `keys` are the foreign keys that point to the mapping: its children and links, unless it says which are. */
export function mapChildren(mapping: Mapping, keys: readonly Relation[], linker: Linker): void {
  const { children } = mapping.manager;
  for (const key of children ? [] : keys) {
    if (isCovered(mapping, key)) continue;
    const far =
      key.owner.isLink && [...key.owner.relations.values()].find((one) => one !== key && one.kind === 'manyToOne');
    if (!far || far.target.exposure === 'hidden') {
      addRelation({ ...inverse(key, ...childName(mapping, key)), listed: true, inline: true });
      continue;
    }
    const stem = far.target.exposure === 'declared' ? plural(lowerFirst(far.target.name)) : far.target.table.name;
    const name = freeName(mapping, stem, `${key.owner.table.name}_${far.name}`);
    addRelation(
      manyToMany(
        key,
        far,
        name,
        far.target === mapping || name !== stem ? `${key.owner.label} (${far.label})` : far.target.pluralLabel,
      ),
    );
  }
  for (const [at, entry] of (Array.isArray(children) ? children : []).entries()) {
    const declared = typeof entry === 'string' ? { class: entry } : entry;
    const resolver = new Resolver(mapping, `children[${at}]`, '', linker);
    linker.mistakes.options(mapping.manager, resolver.place, declared, ['class', 'key', 'label', 'inline', 'onDelete']);
    const child = linker.model(mapping, resolver.place, declared.class);
    if (!child) continue;
    const named = keysBetween(child, mapping).filter((key) => !declared.key || key.native[0]?.name === declared.key);
    const key = resolver.onlyKey(child, mapping, 'Declare one there, and name its property here with key.', named);
    if (!key || isCovered(mapping, key)) continue;
    const [name, label] = childName(mapping, key);
    const { onDelete, inline = true } = declared;
    if (onDelete) linker.mistakes.oneOf(mapping.manager, resolver.place, 'onDelete', onDelete, ON_DELETE);
    addRelation({ ...inverse(key, name, declared.label ?? label), listed: true, inline, onDelete });
  }
}
