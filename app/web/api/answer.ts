import type { AnyRecord } from '../../model/queryOptions.js';
import type { ActionContext } from '../ActionContext.js';
import { isRead } from '../guards.js';
import { digest, entityTag, isCached } from './entityTag.js';
import type { Shape } from './parseShape.js';
import { RecordWriter } from './RecordWriter.js';

export interface Answer {
  body: string;
  /** Default: a digest of the body. */
  tag?: string;
}

/** A write makes its answer before it commits, so that one whose answer is refused has changed nothing. */
export async function recordAnswer(context: ActionContext, record: AnyRecord, shape: Shape): Promise<Answer> {
  const mapping = context.mapping();
  const [body = ''] = await new RecordWriter().write(mapping, [record], shape.branches, shape.fields);
  return { body, tag: entityTag(mapping, record, body) };
}

/** Answers with JSON text, or with 304 to a client that has it. */
export function answer(context: ActionContext, { body, tag = `"${digest(body)}"` }: Answer, status = 200): string {
  const { request, reply } = context;
  reply.header('etag', tag);
  if (isRead(request) && isCached(context, tag)) {
    reply.code(304);
    return '';
  }
  reply.code(status).type('application/json; charset=utf-8');
  return body;
}
