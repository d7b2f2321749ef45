import { readChanges } from '../../history/Change.js';
import { summarize } from '../../history/summarize.js';
import { UndoError } from '../../history/undo/refusals.js';
import { undoChange } from '../../history/undo/undoChange.js';
import { msg } from '../../messages/Message.js';
import { ValidationError } from '../../model/errors.js';
import type { ActionContext } from '../ActionContext.js';
import { hasHistoryTables } from '../history/changeHead.js';
import { renderChange } from '../history/renderChange.js';
import { urlOfRecord } from '../history/summaryLine.js';

/** The record that the undo brought back or changed, or else its list. */
async function placeOf({ database, urls, form }: ActionContext, change: string): Promise<string> {
  if (form.has('_bread_history')) return urls.to('/history');
  const [[summary] = []] = await summarize(database, await readChanges(database, [Number(change)]));
  if (!summary) return urls.to('/');
  return (summary.count === 1 && urlOfRecord(urls, summary.first)) || urls.browse(summary.first.entry.mapping.name);
}

export default async function undo(context: ActionContext): Promise<string> {
  await hasHistoryTables(context);
  try {
    const change = await undoChange(context.database, context.params.change ?? '');
    return context.redirect(await placeOf(context, change), msg('The change is undone.'));
  } catch (error) {
    if (!(error instanceof UndoError || error instanceof ValidationError)) throw error;
    return renderChange(context, error.reason);
  }
}
