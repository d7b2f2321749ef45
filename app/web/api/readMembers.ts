import type { Readable } from 'node:stream';
import { msg } from '../../messages/Message.js';
import type { Literal } from '../../transfer/Cell.js';
import { objectMembers } from '../../transfer/json/objectMembers.js';
import { valueEnd } from '../../transfer/json/valueEnd.js';
import { MAX_JSON_DEPTH } from '../../types/json.js';
import type { ActionContext } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';
import { readBody } from '../readBody.js';

export type Members = ReadonlyMap<string, Literal | null>;

const JSON_TYPE = /^application\/(merge-patch\+)?json\s*(;|$)/i;
const MAX_VALUES = 500_000;
const MAX_MEMBERS = 5000;

/** Parsing costs by the value and not by the byte, so the body's shape is measured first. */
function measure(text: string): { depth: number; values: number; members: number } {
  const size = { depth: 0, values: 0, members: 0 };
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = valueEnd(text, at) - 1;
    // A string that never ends is left for the parser to report.
    if (at < 0) break;
    if (character === '[' || character === '{') size.depth = Math.max(size.depth, depth++);
    else if (character === ']' || character === '}') depth--;
    else if (character === ':' && depth === 1) size.members++;
    if (character === ',' || character === '[' || character === '{') size.values++;
  }
  return size;
}

function check(text: string): void {
  if (!/^\s*\{/.test(text)) throw new HttpError(400, msg('The body must be one JSON object.'));
  const { depth, values, members } = measure(text);
  if (depth > MAX_JSON_DEPTH) {
    throw new HttpError(400, msg('JSON may be nested at most {depth} deep.', { depth: MAX_JSON_DEPTH }));
  }
  if (values > MAX_VALUES || members > MAX_MEMBERS) {
    const limits = { members: MAX_MEMBERS, values: MAX_VALUES };
    throw new HttpError(413, msg('A body may have {members} members, and {values} values in all.', limits));
  }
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
