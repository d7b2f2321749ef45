import { accessTo } from '../../model/Access.js';
import type { BreadModel } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Relation } from '../../model/mapping/Relation.js';
import type { PageOptions, Where } from '../../model/queryOptions.js';
import { MAX_SEARCH_LENGTH } from '../../model/read/search.js';
import { ifPermitted } from './ifPermitted.js';
import { filterText } from './keyText.js';
import { canFilterBy } from './parseFilter.js';

const MAX_OPTIONS = 100;
const REMEMBER_LARGE = 60_000;

export interface Choice {
  value: string;
  label: string;
}

/** When a table was last found too large to list. Only the kind of control rests on it, and never what is shown. */
const foundLarge = new WeakMap<Mapping, number>();

/** The records that a list can be filtered by, through a foreign key or through a relationship. */
export class RelatedOptions {
  constructor(
    private readonly relation: Relation,
    private readonly field: Field | null,
  ) {}

  /** Null if `name` is neither a foreign key of one column nor a relationship, or the user may not follow it. */
  static of(mapping: Mapping, name: string): RelatedOptions | null {
    const field = mapping.byName.get(name) ?? null;
    const relation = field ? field.relation : mapping.relations.get(name);
    if (!relation || relation.variants) return null;
    const usable = field
      ? relation.native.length === 1 && accessTo(mapping).canFollow(relation)
      : canFilterBy(relation);
    return usable ? new RelatedOptions(relation, field) : null;
  }

  /** Every record, or null if there are too many to list. */
  async all(): Promise<Choice[] | null> {
    const { target } = this.relation;
    if (Date.now() - (foundLarge.get(target) ?? 0) < REMEMBER_LARGE) return null;
    // In the order of the key, which is indexed, so that finding a table large takes no time.
    const orderBy = target.key.map((field) => [field.name, 'asc'] as const);
    const choices = await this.#fetch({ orderBy, size: MAX_OPTIONS + 1 });
    if (choices.length <= MAX_OPTIONS) return toldApart(choices.sort(byLabel));
    foundLarge.set(target, Date.now());
    return null;
  }

  search(text: string): Promise<Choice[]> {
    return this.#fetch({ search: text.replaceAll('\0', ' ').slice(0, MAX_SEARCH_LENGTH), size: MAX_OPTIONS });
  }

  /** `condition` is the filter's own: on the foreign key, or on the related record. */
  async find(condition: unknown): Promise<Choice[]> {
    const key = this.field && this.relation.foreign[0];
    return this.#fetch({ where: key ? { [key.name]: condition } : (condition as Where), size: MAX_OPTIONS });
  }

  async #fetch({ where = [], ...options }: Omit<PageOptions, 'with'>): Promise<Choice[]> {
    const { target } = this.relation;
    const conditions = [where, this.relation.where ?? []];
    const page = await ifPermitted(target.manager.getPage({ ...options, where: conditions, preview: true }));
    return (page?.records ?? []).map((record) => ({ value: this.#valueFor(record), label: target.titleOf(record) }));
  }

  #valueFor(record: BreadModel): string {
    const [key] = this.relation.foreign;
    if (!this.field || !key) return this.relation.target.idOf(record) ?? '';
    return filterText(this.field, key.storedIn(record));
  }
}

/** Puts its key after each title that several of the choices have. */
export function toldApart(choices: Choice[]): Choice[] {
  const labels = choices.map(({ label }) => label);
  if (new Set(labels).size === labels.length) return choices;
  return choices.map(({ value, label }) => ({
    value,
    label: labels.indexOf(label) === labels.lastIndexOf(label) ? label : `${label} #${value}`,
  }));
}

let collator: Intl.Collator | undefined;

function byLabel(a: Choice, b: Choice): number {
  collator ??= new Intl.Collator(undefined, { numeric: true });
  return collator.compare(a.label, b.label);
}
