import { Literal } from '../Cell.js';
import { valueEnd } from './valueEnd.js';

const SCALAR = /[^\s,}]+/y;

function unquote(text: string): string {
  return text.includes('\\') ? JSON.parse(text) : text.slice(1, -1);
}

function toCell(text: string): Literal | null {
  if (text[0] === '"') return new Literal('text', unquote(text));
  if (text[0] === '{' || text[0] === '[') return new Literal('json', text);
  if (text === 'null') return null;
  return new Literal(text === 'true' || text === 'false' ? 'bool' : 'number', text);
}

/** Each member of a JSON object that is known to be valid, with its value's own text. A repeated key comes twice. */
export function objectMembers(text: string): [key: string, cell: Literal | null][] {
  const members: [string, Literal | null][] = [];
  for (let at = text.indexOf('"'); at >= 0; ) {
    const keyEnd = valueEnd(text, at);
    let start = text.indexOf(':', keyEnd) + 1;
    while (text.charCodeAt(start) <= 32) start++;
    SCALAR.lastIndex = start;
    const nested = '"[{'.includes(text[start] ?? '');
    const end = nested ? valueEnd(text, start) : start + (SCALAR.exec(text)?.[0].length ?? 0);
    members.push([unquote(text.slice(at, keyEnd)), toCell(text.slice(start, end))]);
    at = text.indexOf('"', end);
  }
  return members;
}
