import { recordChange } from '../../history/recordChange.js';
import { msg } from '../../messages/Message.js';
import type { ActionContext } from '../ActionContext.js';
import { requestedAction } from '../customActions.js';
import { recordUrl } from '../list/cells.js';

/** Runs one of the manager's own actions, in a transaction, and returns to the page that it was started from. */
export default async function custom(context: ActionContext): Promise<string> {
  const mapping = context.mapping();
  const { result, change } = await recordChange(context.database, async () => {
    const requested = await requestedAction(context);
    return { ...requested, outcome: await requested.run() };
  });
  const { action, record, outcome } = result;
  const fromList = context.query.has('_bread_back');
  const stays = record && !fromList && (await mapping.manager.get(record));
  const url = (stays && recordUrl(context.urls, mapping, stays)) || context.listLink()?.url;
  const message = typeof outcome === 'string' ? outcome : msg('“{action}” is done.', { action: action.label });
  return context.redirect(url ?? context.urls.to('/'), message, { undo: change });
}
