import { createHash } from 'node:crypto';
import { msg } from '../../messages/Message.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { givenFields } from '../../transfer/values/givenFields.js';
import type { ActionContext } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';
import { writeValue } from './writeValue.js';

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 20);
}

/** Made from what the user can read and no more: a digest of a hidden value could be matched by guessing. */
function versionOf(mapping: Mapping, record: AnyRecord): string {
  const own = givenFields(mapping).filter((field) => field.column);
  return digest(own.map((field) => writeValue(field, record)).join(','));
}

/** The row's version, which guards writes whatever `with` and `columns` were, and then the body's, for caches. */
export function entityTag(mapping: Mapping, record: AnyRecord, body: string): string {
  return `"${versionOf(mapping, record)}.${digest(body)}"`;
}

function tagsIn(header: string): string[] {
  return header.split(',').map((tag) => tag.trim());
}

/** Whether the client holds this very answer already. */
export function isCached({ request }: ActionContext, tag: string): boolean {
  return tagsIn(request.headers['if-none-match'] ?? '').some((one) => one === '*' || one.replace(/^W\//, '') === tag);
}

/** The record that a write is for, locked until the transaction ends. Answers 412 if it is not as the client expects. */
export async function lockRecord(context: ActionContext): Promise<AnyRecord> {
  const record = await context.record({ forUpdate: true });
  const { 'if-match': wanted, 'if-none-match': unwanted } = context.request.headers;
  if (wanted === undefined && unwanted === undefined) return record;
  const start = `"${versionOf(context.mapping(), record)}.`;
  const names = (header: string): boolean => tagsIn(header).some((tag) => tag === '*' || tag.startsWith(start));
  if (wanted !== undefined && !names(wanted)) {
    throw new HttpError(412, msg('If-Match is not this record’s ETag. Read it again, and send its ETag as it is.'));
  }
  if (unwanted !== undefined && names(unwanted.replaceAll('W/', ''))) {
    throw new HttpError(412, msg('If-None-Match names this record, so nothing was changed.'));
  }
  return record;
}
