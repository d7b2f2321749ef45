import { recordChange } from '../../history/recordChange.js';
import { msg } from '../../messages/Message.js';
import { ValidationError } from '../../model/errors.js';
import type { ActionContext } from '../ActionContext.js';
import { describeError } from '../describeError.js';
import { recordTitle } from '../record/recordTitles.js';
import { renderDelete } from '../record/renderDelete.js';

export default async function deleteAction(context: ActionContext): Promise<string> {
  const mapping = context.mapping('delete');
  const record = await context.record();
  const title = await recordTitle(mapping, record);
  try {
    const { change } = await recordChange(context.database, () => mapping.manager.delete(record));
    const message = msg('“{title}” is deleted.', { title });
    return context.redirect(context.listLink()?.url ?? context.urls.to('/'), message, { undo: change });
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    return renderDelete(context, describeError(error));
  }
}
