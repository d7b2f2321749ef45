import type { ColumnKind } from '../schema.js';
import type { Stored } from '../values.js';

// Reads expressions as the server prints them: keywords in capitals, with casts and parentheses added throughout.

const NAME = /(?:"(?:[^"]|"")*"|[A-Za-z_][\w$]*)/.source;
const CAST = `::${NAME}(?:\\.${NAME})?(?: varying| precision)?(?:\\([\\d,]+\\))?(?: with(?:out)? time zone)?(?:\\[\\])?`;
const TOKEN = new RegExp(`'(?:[^']|'')*'|${CAST}|${NAME}|\\d+(?:\\.\\d+)?|[^\\s()]`, 'g');
const BOOLEANS = new Map(Object.entries({ true: 1n, false: 0n }));

function tokenize(expression: string): string[] {
  return (expression.match(TOKEN) ?? []).filter((token) => !token.startsWith('::'));
}

export function unquoteName(name: string): string {
  return name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name;
}

function toValue(token: string, kind: ColumnKind): Stored | undefined {
  if (kind === 'bool') return BOOLEANS.get(token);
  if (kind === 'blob' || !/^['\d]/.test(token)) return undefined;
  const text = token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") : token;
  if (kind === 'int') return /^-?\d+$/.test(text) ? BigInt(text) : undefined;
  // ('now'::text)::date is worked out anew for each row.
  return (kind === 'date' || kind === 'datetime' || kind === 'time') && !/^\d/.test(text) ? undefined : text;
}

export function parseLiteral(expression: string, kind: ColumnKind): Stored | undefined {
  const [token, extra] = tokenize(expression);
  return token === undefined || extra !== undefined ? undefined : toValue(token, kind);
}

/** Reads what `column IN (literal, ...)` became, with or without `OR column IS NULL` on either side. */
export function parseChoices(expression: string, kind: ColumnKind): Stored[] | null {
  let tokens = tokenize(expression);
  const column = tokens[0];
  if (tokens.slice(0, 4).join(' ') === `${column} IS NULL OR`) tokens = tokens.slice(4);
  else if (tokens.slice(-4).join(' ') === `OR ${column} IS NULL`) tokens = tokens.slice(0, -4);
  if (tokens[0] !== column || tokens[1] !== '=') return null;
  const isList = tokens.slice(2, 5).join(' ') === 'ANY ARRAY [' && tokens.at(-1) === ']';
  if (!isList && tokens.length !== 3) return null;
  const values: Stored[] = [];
  for (const [at, token] of (isList ? tokens.slice(5, -1) : tokens.slice(2)).entries()) {
    const value = toValue(token, kind);
    if (at % 2 === 1 ? token !== ',' : value === undefined) return null;
    if (value !== undefined) values.push(value);
  }
  return values;
}
