import type { Readable } from 'node:stream';
import { msg } from '../../messages/Message.js';
import type { Literal } from '../../transfer/Cell.js';
import { objectMembers } from '../../transfer/json/objectMembers.js';
import { isTooDeep, MAX_JSON_DEPTH } from '../../types/json.js';
import type { ActionContext } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';
import { readBody } from '../readBody.js';

export type Members = ReadonlyMap<string, Literal | null>;

const JSON_TYPE = /^application\/(merge-patch\+)?json\s*(;|$)/i;
const MAX_VALUES = 500_000;

/** Parsing costs by the value and not by the byte, so the values are counted first. */
function hasTooManyValues(text: string): boolean {
  let count = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if ((character === ',' || character === '[' || character === '{') && ++count > MAX_VALUES) return true;
  }
  return false;
}

function check(text: string): void {
  if (!/^\s*\{/.test(text)) throw new HttpError(400, msg('The body must be one JSON object.'));
  if (isTooDeep(text.slice(text.indexOf('{') + 1))) {
    throw new HttpError(400, msg('JSON may be nested at most {depth} deep.', { depth: MAX_JSON_DEPTH }));
  }
  if (hasTooManyValues(text))
    throw new HttpError(413, msg('The body has more than {max} values.', { max: MAX_VALUES }));
  try {
    JSON.parse(text);
  } catch (error) {
    const detail = error instanceof Error ? error.message : '';
    throw new HttpError(400, msg('This is not valid JSON: {detail}.', { detail }));
  }
}

/** The members of the request's JSON object, each with the digits or the text that it was written with. */
export async function readMembers({ request }: ActionContext): Promise<Members> {
  const { body, headers } = request;
  if (!JSON_TYPE.test(headers['content-type'] ?? '')) {
    throw new HttpError(415, msg('Send JSON, with the header Content-Type: application/json.'));
  }
  const text = (body ? (await readBody(body as Readable, headers, 0, false)).json : null) ?? '';
  check(text);
  const members = new Map<string, Literal | null>();
  for (const [name, value] of objectMembers(text)) {
    if (members.has(name)) throw new HttpError(400, msg('The body has “{name}” twice.', { name: name.slice(0, 100) }));
    members.set(name, value);
  }
  return members;
}
