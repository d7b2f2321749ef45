import { type Message, msg } from '../../messages/Message.js';
import { ValidationError } from '../../model/errors.js';
import type { ActionContext } from '../ActionContext.js';
import { BulkRequest } from '../bulk/BulkRequest.js';
import { renderBulk } from '../bulk/renderBulk.js';
import { runBulk } from '../bulk/runBulk.js';
import { describeError } from '../describeError.js';
import { checkExactKeys } from '../form/checkExactKeys.js';
import { Posted } from '../form/Posted.js';
import { HttpError } from '../HttpError.js';
import { writeOnce } from '../writeOnce.js';

function doneMessage({ task }: BulkRequest, count: number): Message {
  if (task === 'delete') return msg('{count} record is deleted.|{count} records are deleted.', { count });
  if (task === 'edit') return msg('{count} record is saved.|{count} records are saved.', { count });
  return msg('“{action}” is done.', { action: task.label });
}

/** Runs a bulk action that has been confirmed, on all of its records or on none. */
export default async function bulk(context: ActionContext): Promise<string> {
  const request = await BulkRequest.of(context);
  const { task, fields } = request;
  const posted = new Posted(context.form);
  fields?.read(posted, 0);
  if (posted.isAsking) return renderBulk(context, request, { posted });
  await checkExactKeys(fields?.entries ?? []);
  if (task === 'edit' && (!fields?.isChanged || fields.hasError))
    return renderBulk(context, request, { posted, status: 422 });

  try {
    const { result, change } = await writeOnce(context, async () => {
      const keys = await request.keys();
      if (keys.length > request.limit || String(keys.length) !== posted.get('_bread_count')) {
        throw new HttpError(409, msg('Nothing was changed, because other records match now. Look again, and confirm.'));
      }
      return (await runBulk(request, keys)) ?? context.t(doneMessage(request, keys.length));
    });
    return context.redirect(context.listLink()?.url ?? context.urls.to('/'), result, { undo: change });
  } catch (error) {
    if (error instanceof HttpError)
      return renderBulk(context, request, { posted, notice: error.reason, status: error.status });
    const { status, detail } = describeError(error);
    if (status !== 422 && status !== 503) throw error;
    if (status === 503) context.reply.header('retry-after', '5');
    if (error instanceof ValidationError) fields?.report(error.problems);
    const notice = msg('Nothing was changed. {reason}', { reason: fields?.hasError ? '' : detail });
    return renderBulk(context, request, { posted, notice, status });
  }
}
