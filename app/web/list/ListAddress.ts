type Pair = [name: string, value: string];

/** What a list shows besides its rows. It holds for the page that it was asked for, and is not carried further. */
const PASSING = /^_bread_(?!facet$)/;
const PLACE = ['page', 'cursor'];

function encode(pairs: Pair[]): string {
  // Commas need no escape, and addresses with `sort` and `columns` read better without.
  return pairs.length === 0 ? '' : new URLSearchParams(pairs).toString().replaceAll('%2C', ',');
}

/** A list's address, and the addresses that differ from it in one way. All but `here` start at the first page. */
export class ListAddress {
  readonly #all: Pair[];
  /** Filters, search, order and columns: what a saved view or an export holds. */
  readonly view: string;
  /** The query string that leads back to this very page. */
  readonly place: string;
  /** The query string that carries the place to a form and back. */
  readonly back: string;

  constructor(
    readonly path: string,
    query: URLSearchParams,
  ) {
    this.#all = [...query].filter(([name]) => !PASSING.test(name));
    this.view = encode(this.pairs('_bread_facet'));
    this.place = encode(this.#all);
    this.back = this.place && `_bread_back=${encodeURIComponent(this.place)}`;
  }

  /** The parameters but for these, and for the place. */
  pairs(...without: string[]): Pair[] {
    return this.#all.filter(([name]) => !without.includes(name) && !PLACE.includes(name));
  }

  to(pairs: Pair[]): string {
    return pairs.length === 0 ? this.path : `${this.path}?${encode(pairs)}`;
  }

  with(name: string, value: string): string {
    return this.to([...this.pairs(name), [name, value]]);
  }

  without(name: string, value?: string): string {
    return this.to(this.pairs().filter((pair) => pair[0] !== name || (value !== undefined && pair[1] !== value)));
  }

  /** The address up to the value of `name`, for many links that differ only there. */
  upTo(name: string): string {
    return this.with(name, '');
  }

  here(name: string, value: string): string {
    return this.to([...this.#all, [name, value]]);
  }
}
