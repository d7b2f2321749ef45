import type { Message } from '../../messages/Message.js';
import { previewDelete } from '../../model/write/previewDelete.js';
import type { ActionContext } from '../ActionContext.js';
import { backQuery } from '../form/renderForm.js';
import { consequencesView } from './consequences.js';
import { recordTitle } from './recordTitles.js';

/** The page that asks before a delete. `refusal` is why the last try failed. */
export async function renderDelete(
  context: ActionContext,
  refusal?: { status: number; detail: Message },
): Promise<string> {
  const { urls, t, params } = context;
  const mapping = context.mapping('delete');
  const record = await context.record();
  const back = backQuery(context);
  const subject = {
    label: await recordTitle(mapping, record),
    url: urls.record(mapping.name, params.id ?? '', '', back),
  };
  const page = {
    title: t('Delete {title}?', { title: subject.label }),
    crumb: t('Delete'),
    crumbs: [subject],
    styles: [urls.asset('form.css')],
    action: urls.record(mapping.name, params.id ?? '', 'delete'),
    hidden: Object.entries(back),
    refusal: refusal && t(refusal.detail),
    consequences: await consequencesView(context, await previewDelete(mapping, [record]), { mapping, record }),
    undoable: context.database.observer !== null,
    cancelUrl: '_bread_back' in back ? context.listLink()?.url : subject.url,
  };
  return context.render('pages/delete', page, refusal?.status);
}
