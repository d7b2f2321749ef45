const IRREGULAR = new Map([
  ['ids', 'id'],
  ['people', 'person'],
  ['children', 'child'],
  ['movies', 'movie'],
  ['cookies', 'cookie'],
  ['caches', 'cache'],
  ['aliases', 'alias'],
  ['statuses', 'status'],
  ['analyses', 'analysis'],
]);

/** The lower-case words of a name in any style: `unit_price`, `UnitPrice`, `Unit Price` or `CustomerID`. */
function words(name: string): string[] {
  const spaced = name.replace(/([\p{Ll}\d])(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4');
  return spaced.toLowerCase().match(/(?:(?!_)\p{ID_Continue})+/gu) ?? [];
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function singular(word: string): string {
  const irregular = IRREGULAR.get(word);
  if (irregular) return irregular;
  if (word.length < 4 || /(ss|us|is|ics|series|species|news)$/.test(word)) return word;
  return word.replace(/(?<=..)ies$/, 'y').replace(/(?<=ss|x|ch|sh)es$|s$/, '');
}

/** Puts `prefix` before words that cannot start an identifier. */
function led(parts: string[], prefix: string): string[] {
  return /^\p{ID_Start}/u.test(parts[0] ?? '') ? parts : [prefix, ...parts];
}

export function propertyName(column: string): string {
  const [first, ...rest] = led(words(column), 'column');
  return first + rest.map(capitalize).join('');
}

export function className(table: string, ofOneRow: boolean): string {
  const parts = words(table).map((word, index, all) => (ofOneRow && index === all.length - 1 ? singular(word) : word));
  return led(parts, 'table').map(capitalize).join('');
}

/** Hands out names that differ by more than letter case, since some are file names. */
export class Namespace {
  readonly #taken: Set<string>;

  constructor(reserved: readonly string[]) {
    this.#taken = new Set(reserved.map((name) => name.toLowerCase()));
  }

  /** The first of `choices` that is free, or else the last one with a number. */
  claim(...choices: string[]): string {
    let name = choices.find((choice) => !this.#taken.has(choice.toLowerCase()));
    for (let number = 2; name === undefined || this.#taken.has(name.toLowerCase()); number++) {
      name = `${choices.at(-1)}${number}`;
    }
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
