import type { Option } from '../../types/PropertyType.js';
import type { Options } from '../declarations.js';

/** `unit_price`, `UnitPrice` and `unitPrice` all read "Unit price". A name with other marks is left as it is. */
export function humanize(name: string): string {
  if (!/^[\p{L}\d_ ]+$/u.test(name)) return name;
  const shouted = name === name.toUpperCase() && name.length > 4;
  const words = name
    .replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4')
    .split(/[_ ]+/)
    .filter(Boolean)
    .map((word) => {
      if (/^(id|url|uuid|ip|sku|isbn|json)$/i.test(word)) return word.toUpperCase();
      return !shouted && /^\p{Lu}{2,}$/u.test(word) ? word : word.toLowerCase();
    });
  const text = words.join(' ');
  return text.charAt(0).toUpperCase() + text.slice(1) || name;
}

const IRREGULAR = new Map(
  Object.entries({
    person: 'people',
    child: 'children',
    man: 'men',
    woman: 'women',
    criterion: 'criteria',
    shelf: 'shelves',
    leaf: 'leaves',
    hero: 'heroes',
    quiz: 'quizzes',
    alias: 'aliases',
  }),
);
const UNCOUNTED = /^(people|children|men|women|staff|media|data|metadata|equipment|feedback|information|software)$/;

/** The English plural of a label or a camel-case name. Its last word changes, unless that is plural already. */
export function plural(word: string): string {
  const last = /\p{Lu}?\p{Ll}+$/u.exec(word)?.[0] ?? '';
  const irregular = IRREGULAR.get(last.toLowerCase());
  if (irregular) return word.slice(0, 1 - last.length) + irregular.slice(1);
  if (UNCOUNTED.test(last.toLowerCase())) return word;
  if (word.endsWith('sis')) return `${word.slice(0, -2)}es`;
  if (/s$/i.test(word)) return /(ss|us)$/.test(word) ? `${word}es` : word;
  if (/[^aeiou]y$/.test(word)) return `${word.slice(0, -1)}ies`;
  return /(x|ch|sh)$/.test(word) ? `${word}es` : `${word}s`;
}

export function lowerFirst(word: string): string {
  return word.charAt(0).toLowerCase() + word.slice(1);
}

/** `movieId`, `MovieID` and `movie_id` without their ending. Null for a name that has none. */
export function withoutId(name: string): string | null {
  return /^(.+?)(?:_[iI][dD]|Id|ID)$/.exec(name)?.[1] ?? null;
}

export function toOptions(options: Options | undefined): Option[] {
  if (!Array.isArray(options))
    return Object.entries(options ?? {}).map(([value, label]) => ({ value, label: String(label) }));
  return options.map((option) => (typeof option === 'object' ? option : { value: option, label: String(option) }));
}
