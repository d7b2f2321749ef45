import { QueryError } from '../errors.js';

const KNOWN = new Set([
  'where',
  'search',
  'orderBy',
  'limit',
  'offset',
  'page',
  'perPage',
  'with',
  'size',
  'cursor',
  'preview',
]);

/** In JavaScript, a condition that was given without its `where` would otherwise match every row. */
export function checked(options: object): object {
  for (const name in options) {
    if (!KNOWN.has(name))
      throw new QueryError(`There is no option "${name}". A condition goes in where: { ${name}: ... }.`);
  }
  return options;
}
