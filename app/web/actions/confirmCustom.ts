import type { ActionContext } from '../ActionContext.js';
import { requestedAction } from '../customActions.js';
import { recordUrl } from '../list/cells.js';

export default async function confirmCustom(context: ActionContext): Promise<string> {
  const mapping = context.mapping();
  const { action, record } = await requestedAction(context);
  const url = record && recordUrl(context.urls, mapping, record);
  const subject = record && url ? { label: mapping.titleOf(record), url } : null;
  return context.render('pages/confirmAction', {
    title: action.label,
    crumbs: subject ? [subject] : [],
    question: action.confirm ?? null,
    subject,
    cancel: (subject ?? context.listLink())?.url,
  });
}
