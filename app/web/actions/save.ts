import { BreadError } from '../../messages/BreadError.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import { ConflictError, NotFoundError } from '../../model/errors.js';
import type { ActionContext } from '../ActionContext.js';
import { describeError } from '../describeError.js';
import { Posted } from '../form/Posted.js';
import { RecordForm } from '../form/RecordForm.js';
import { backQuery, renderForm } from '../form/renderForm.js';
import { recordTitle } from '../record/recordTitles.js';
import { writeOnce } from '../writeOnce.js';

/** Where the pressed button leads. Save alone returns to the list that the user came from, or else shows the record. */
function nextUrl(context: ActionContext, model: string, id: string): string {
  const { urls, form } = context;
  const back = backQuery(context);
  if (form.get('_bread_then') === 'add') return urls.add(model, back);
  if (form.get('_bread_then') === 'edit') return urls.record(model, id, 'edit', back);
  return ('_bread_back' in back && context.listLink()?.url) || urls.record(model, id);
}

/** The row has gone, so what was typed comes back on an Add form. */
async function offerAsNew(context: ActionContext, posted: Posted, error: NotFoundError): Promise<string> {
  const mapping = context.mapping();
  if (!accessTo(mapping).can('add')) throw error;
  const form = new RecordForm(mapping, 'add', null);
  posted.set('_bread_seen', '');
  await form.read(posted, context.site.maxUpload);
  form.notice = msg('This record has been deleted in the meantime. You can save what you typed as a new one.');
  return renderForm(context, form, posted, 404);
}

async function attempt(context: ActionContext, posted: Posted, mayRetry: boolean): Promise<string> {
  const form = await RecordForm.open(context);
  const { mapping } = form;
  await form.read(posted, context.site.maxUpload);
  if (posted.isAsking) return renderForm(context, form, posted);
  if (!(await form.check())) return renderForm(context, form, posted, form.hasConflict ? 409 : 422);
  if (!form.isChanged) {
    return context.redirect(nextUrl(context, mapping.name, context.params.id ?? ''), msg('Nothing was changed.'));
  }

  try {
    const { result, change } = await writeOnce(context, async () => {
      const record = await form.save();
      return { id: mapping.idOf(record) ?? '', title: await recordTitle(mapping, record) };
    });
    const message = form.mode === 'edit' ? msg('“{title}” is saved.', result) : msg('“{title}” is added.', result);
    return context.redirect(nextUrl(context, mapping.name, result.id), message, { undo: change });
  } catch (error) {
    // Someone wrote between our read and our write. Reading again shows what they did.
    if (mayRetry && (error instanceof ConflictError || error instanceof NotFoundError))
      return attempt(context, posted, false);
    if (!(error instanceof BreadError)) throw error;
    const { status, detail } = describeError(error);
    if (status === 500) throw error;
    if (!form.hasError) form.notice = msg('Nothing was saved. {reason}', { reason: detail });
    if (status === 503) context.reply.header('retry-after', '5');
    return renderForm(context, form, posted, status);
  }
}

/** Saves the Add, Edit or Copy form, or shows it again with what was typed. */
export default async function save(context: ActionContext): Promise<string> {
  const posted = new Posted(context.form, context.body.files);
  return attempt(context, posted, true).catch((error: unknown) => {
    if (error instanceof NotFoundError && posted.get('_bread_seen')) return offerAsNew(context, posted, error);
    throw error;
  });
}
