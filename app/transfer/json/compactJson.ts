import { valueEnd } from './valueEnd.js';

/** Valid JSON without the spacing between its tokens. A pattern for strings would overflow the stack on a long one. */
export function compactJson(text: string): string {
  let compact = '';
  let at = 0;
  for (let quote = text.indexOf('"'); quote >= 0; quote = text.indexOf('"', at)) {
    compact += text.slice(at, quote).replace(/\s+/g, '');
    at = valueEnd(text, quote);
    compact += text.slice(quote, at);
  }
  return compact + text.slice(at).replace(/\s+/g, '');
}
