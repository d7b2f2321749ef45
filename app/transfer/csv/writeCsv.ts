import { type Batches, type Chunks, NULL_MARK, type Value, type WriteOptions } from '../Cell.js';
import { guardFormula } from './formulaGuard.js';

/** Most text: it starts with a letter, ends with no space, and holds nothing that needs thought. */
const PLAIN = /^[A-Za-z][ !#-+\--:<-{\xa1-\u02ff]*(?<! )$/;
/** An import tidies unquoted text and takes it for a number or NULL where it can, so such text is quoted too. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$|^[\d.e+-]*$|^\\N$|^```/;

const MOMENT = /^\d[\w :.+-]*$/;

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function textField(text: string): string {
  if (PLAIN.test(text)) return text;
  const guarded = guardFormula(text);
  return NEEDS_QUOTES.test(guarded) || guarded !== guarded.normalize() ? quote(guarded) : guarded;
}

function field(value: Value): string {
  if (typeof value === 'string') return textField(value);
  if (value === null) return '';
  if (typeof value !== 'object') return String(value);
  const bare = value.kind === 'number' || (value.kind === 'moment' && MOMENT.test(value.text));
  return bare ? value.text : textField(value.text);
}

function isEmpty(value: Value): boolean {
  return value === null || value === '';
}

function line(values: readonly Value[]): string {
  if (values.every(isEmpty)) {
    const marked = values.indexOf(null);
    return `${values.map((value, at) => (at === marked ? NULL_MARK : field(value))).join(',')}\r\n`;
  }
  let text = field(values[0] ?? null);
  for (let at = 1; at < values.length; at++) text += `,${field(values[at] ?? null)}`;
  return `${text}\r\n`;
}

/** RFC 4180. NULL is an empty field, and the empty string is `""`. */
export async function* writeCsv(names: readonly string[], rows: Batches<Value[]>, { bom }: WriteOptions): Chunks {
  // The heading waits for the first rows, so that a query that fails does so before anything is sent.
  let text = (bom ? '\ufeff' : '') + line(names);
  for await (const batch of rows) {
    for (const row of batch) text += line(row);
    yield text;
    text = '';
  }
  if (text) yield text;
}
