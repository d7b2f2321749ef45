import { BreadModel } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import { plural, withoutId } from '../../model/mapping/labels.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isParent, keysBetween, type Relation } from '../../model/mapping/Relation.js';
import { className, Namespace, propertyName } from './identifiers.js';

/** What the files import or rely on ("Bread" would give BreadManager), and what Windows allows no file to be called. */
const RESERVED_CLASSES =
  'Bread BreadManager BreadModel Properties RecordList Relationships Object Promise Symbol Uint8Array Aux Con Nul Prn';
const RESERVED_MEMBERS = [BreadModel, Object].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));

/** The name in code of each model, property and relationship. */
export class Names {
  readonly #names = new Map<Mapping | Field | Relation, string>();

  constructor(mappings: readonly Mapping[]) {
    const classes = new Namespace(RESERVED_CLASSES.split(' '));
    // Tables choose before views do.
    for (const mapping of mappings.toSorted((a, b) => a.table.kind.localeCompare(b.table.kind))) {
      const name = className(mapping.table.id, mapping.table.kind !== 'view');
      this.#names.set(mapping, classes.claim(name, `${name}Record`));
    }
    const members = mappings.map((mapping) => ({ mapping, taken: new Namespace(RESERVED_MEMBERS) }));
    for (const { mapping, taken } of members) {
      for (const field of mapping.fields) {
        this.#names.set(field, taken.claim(propertyName(field.column?.name ?? field.name)));
      }
    }
    for (const { mapping, taken } of members) {
      for (const relation of mapping.relations.values()) {
        const related = [relation.target, relation.through?.link.target ?? mapping];
        if (related.every((one) => this.#names.has(one)))
          this.#names.set(relation, taken.claim(...this.#choices(relation)));
      }
    }
  }

  of(named: Mapping | Field | Relation): string {
    const name = this.#names.get(named);
    if (name === undefined) throw new TypeError(`${named.name} was left out.`);
    return name;
  }

  /** A model's relationships, but for those to a table that was left out. */
  relationsOf(mapping: Mapping): Relation[] {
    return [...mapping.relations.values()].filter((relation) => this.#names.has(relation));
  }

  /** `movie` for the key `movieId`. */
  #stem(key: readonly Field[]): string {
    return propertyName(key.map((field) => withoutId(this.of(field)) ?? this.of(field)).join(' '));
  }

  #choices(relation: Relation): string[] {
    const { owner, target, native, foreign, through } = relation;
    const one = propertyName(this.of(target));
    if (isParent(relation)) return native.length > 1 ? [one] : [this.#stem(native), `${this.#stem(native)}Record`];
    if (through && target === owner) return [plural(this.#stem(through.far.native))];
    if (through) return [plural(one), `${plural(one)}By${this.of(through.link.target)}`];
    const byKey = propertyName(`${plural(one)} by ${this.#stem(foreign)}`);
    return target === owner || keysBetween(target, owner).length > 1 ? [byKey] : [plural(one), byKey];
  }
}
