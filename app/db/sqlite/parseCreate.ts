import { fitsInt64, type Stored } from '../values.js';

// SQLite reports neither CHECK constraints nor a virtual table's arguments, so they are read from the CREATE text.

const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?\*\/|[xX]?'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?(?!\w)|[\w$\u0080-\uffff]+|\S/g;

interface Token {
  text: string;
  index: number;
}

function tokenize(sql: string): Token[] {
  return [...sql.matchAll(TOKEN)]
    .filter(([text]) => !text.startsWith('--') && !text.startsWith('/*'))
    .map((match) => ({ text: match[0], index: match.index }));
}

function is(token: Token | undefined, word: string): boolean {
  return token?.text.toLowerCase() === word;
}

function unquote(text: string): string {
  const quote = text[0] ?? '';
  if (quote === '[') return text.slice(1, -1);
  return `"'\``.includes(quote) ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}

/** The index of the parenthesis that closes the one at `open`. */
function closing(tokens: Token[], open: number): number {
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    if (is(tokens[at], '(')) depth++;
    if (is(tokens[at], ')') && --depth === 0) return at;
  }
  return tokens.length - 1;
}

export function parseLiteral(text: string): Stored | undefined {
  if (/^'(?:[^']|'')*'$/.test(text)) return unquote(text);
  if (/^[-+]?\d+$/.test(text) && fitsInt64(BigInt(text))) return BigInt(text);
  if (/^[-+]?\d+(\.\d*)?(e[-+]?\d+)?$/i.test(text)) return Number(text);
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true' ? 1n : 0n;
  return undefined;
}

export function parseChecks(sql: string): { name: string | null; expression: string }[] {
  if (!/check/i.test(sql)) return [];
  const tokens = tokenize(sql);
  return tokens.flatMap((token, at) => {
    const open = tokens[at + 1];
    if (!is(token, 'check') || open?.text !== '(') return [];
    const name = is(tokens[at - 2], 'constraint') ? unquote(tokens[at - 1]?.text ?? '') : null;
    return [{ name, expression: sql.slice(open.index + 1, tokens[closing(tokens, at + 1)]?.index).trim() }];
  });
}

/** Reads `column IN (literal, ...)`, with or without `column IS NULL OR` before it or `OR column IS NULL` after it. */
export function parseChoices(expression: string): { column: string; values: Stored[] } | null {
  let tokens = tokenize(expression);
  while (is(tokens[0], '(') && closing(tokens, 0) === tokens.length - 1) tokens = tokens.slice(1, -1);
  const column = tokens[0]?.text ?? '';
  const isNullAt = (at: number): boolean =>
    tokens.at(at)?.text === column && is(tokens.at(at + 1), 'is') && is(tokens.at(at + 2), 'null');
  if (isNullAt(0) && is(tokens[3], 'or')) tokens = tokens.slice(4);
  else if (isNullAt(-3) && is(tokens.at(-4), 'or')) tokens = tokens.slice(0, -4);
  if (tokens[0]?.text !== column || !is(tokens[1], 'in') || closing(tokens, 2) !== tokens.length - 1) return null;
  const values: Stored[] = [];
  for (const [at, { text }] of tokens.slice(3, -1).entries()) {
    const value = parseLiteral(text);
    if (at % 2 === 1 ? text !== ',' : value === undefined) return null;
    if (value !== undefined) values.push(value);
  }
  return values.length > 0 ? { column: unquote(column), values } : null;
}

/** The table that an external-content FTS5 table indexes, and the column that holds its key. */
export function parseFullTextSource(sql: string): { table: string; key: string | null } | null {
  const tokens = tokenize(sql);
  const option = (name: string): string | null => {
    const at = tokens.findIndex((token, index) => is(token, name) && is(tokens[index + 1], '='));
    return at < 0 ? null : unquote(tokens[at + 2]?.text ?? '');
  };
  const table = tokens.some((token) => is(token, 'fts5')) ? option('content') : null;
  return table ? { table, key: option('content_rowid') } : null;
}
