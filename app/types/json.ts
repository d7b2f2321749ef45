import { msg } from '../messages/Message.js';
import { Exact, type PropertyType, ValueError } from './PropertyType.js';

export const MAX_JSON_DEPTH = 100;

function isTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (inString && character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_JSON_DEPTH) return true;
  }
  return false;
}

/** A model holds the parsed value. Pages show and save the text itself, since parsing rounds numbers and drops spacing. */
export const json: PropertyType<unknown> = {
  name: 'json',
  kind: 'json',
  widget: 'json',
  display: 'code',
  operators: ['contains', 'isnull'],
  columns: ['json', 'text', 'longText'],
  large: true,
  fieldType: 'unknown',

  schema: (z) => z.json(msg('Give a value that JSON can hold.').text),

  parse(text) {
    if (isTooDeep(text))
      throw new ValueError(msg('JSON may be nested at most {depth} deep.', { depth: MAX_JSON_DEPTH }));
    try {
      JSON.parse(text);
    } catch (error) {
      throw new ValueError(
        msg('This is not valid JSON: {detail}.', { detail: error instanceof Error ? error.message : '' }),
      );
    }
    return new Exact(text);
  },

  load(stored) {
    try {
      return typeof stored === 'object' || isTooDeep(String(stored)) ? undefined : JSON.parse(String(stored));
    } catch {
      return undefined;
    }
  },

  store: (value) => JSON.stringify(value),
  format: (value, _context, stored) => (stored === null ? JSON.stringify(value) : String(stored)),
  toInput: (value, context, stored) => json.format(value, context, stored),
};
