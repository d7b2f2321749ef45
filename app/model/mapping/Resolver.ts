import type { OnDelete, Relationship } from '../declarations.js';
import type { Field } from './Field.js';
import type { Linker } from './foreignKeys.js';
import { humanize } from './labels.js';
import type { Mapping } from './Mapping.js';
import { keysBetween, manyToMany, type Relation } from './Relation.js';

type Declared<Kind> = Extract<Relationship, { kind: Kind }>;
type Direct = Declared<'manyToOne' | 'oneToOne' | 'oneToMany'>;
type Pairs = Pick<Relation, 'native' | 'foreign'>;

const ON_DELETE: OnDelete[] = ['restrict', 'cascade', 'setNull', 'setDelete', 'database'];

/** Turns one declared relationship into a Relation, or notes why it cannot. */
export class Resolver {
  constructor(
    readonly owner: Mapping,
    readonly place: string,
    readonly name: string,
    readonly linker: Linker,
  ) {}

  note(text: string): undefined {
    return this.linker.mistakes.add(this.owner.manager, this.place, text);
  }

  resolve(declared: Relationship): Relation | undefined {
    if (declared.kind === 'manyToMany') return this.#manyToMany(declared);
    return declared.kind === 'manyToOneVariant' ? this.#variant(declared) : this.#direct(declared);
  }

  checkOnDelete(onDelete: OnDelete | undefined): void {
    if (onDelete) this.linker.mistakes.oneOf(this.owner.manager, this.place, 'onDelete', onDelete, ON_DELETE);
  }

  #pairs(target: Mapping, on: Readonly<Record<string, string>>): Pairs | undefined {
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

  #impliedPairs(target: Mapping, isChild: boolean): Pairs | undefined {
    const advice = 'Give on: { nativeProperty: foreignProperty }.';
    if (!isChild) return this.onlyKey(this.owner, target, advice);
    const key = this.onlyKey(target, this.owner, advice);
    return key && { native: key.foreign, foreign: key.native };
  }

  #direct(declared: Direct): Relation | undefined {
    const { owner, name } = this;
    const target = this.linker.model(owner, this.place, declared.class);
    if (!target) return undefined;
    const isChild = declared.kind !== 'manyToOne';
    const pairs = declared.on ? this.#pairs(target, declared.on) : this.#impliedPairs(target, isChild);
    if (!pairs) return undefined;
    const twoWay = declared.kind === 'oneToOne' && declared.twoWay ? this.#pairs(target, declared.twoWay) : undefined;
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

  #manyToMany(declared: Declared<'manyToMany'>): Relation | undefined {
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

  #variant(declared: Declared<'manyToOneVariant'>): Relation | undefined {
    const type = this.linker.mistakes.field(this.owner, this.place, this.owner, declared.type);
    const byValue = new Map<string, Relation>();
    for (const [value, variant] of Object.entries(declared.variants ?? {})) {
      const relation = this.#direct({ ...variant, kind: 'manyToOne', label: declared.label ?? humanize(this.name) });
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
