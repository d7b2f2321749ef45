import { readChanges } from '../../history/Change.js';
import { readEntries } from '../../history/Entry.js';
import { summarize } from '../../history/summarize.js';
import { noSuchChange } from '../../history/undo/undoChange.js';
import { visibleWrites } from '../../history/visibleWrites.js';
import type { Message } from '../../messages/Message.js';
import type { ActionContext } from '../ActionContext.js';
import { changeHead, hasHistoryTables } from './changeHead.js';
import { numberParameter } from './numberParameter.js';
import { summaryLine } from './summaryLine.js';
import { writeCards } from './writeCards.js';

const WRITES_PER_PAGE = 50;

/** The page of the route's change. With `refusal` it says why that was not undone, even if it can show no more. */
export async function renderChange(context: ActionContext, refusal?: Message): Promise<string> {
  const { database, urls, t } = context;
  const id = context.params.change ?? '';
  const known = (await hasHistoryTables(context)) && /^\d{1,15}$/.test(id);
  const changes = await readChanges(database, known ? [Number(id)] : []);
  const [summaries = []] = await summarize(database, changes);
  const change = summaries.length > 0 ? changes[0] : undefined;
  if (!change && !refusal) throw noSuchChange();

  const from = numberParameter(context.query, 'from');
  const entries = change
    ? await readEntries(database, (query) =>
        query
          .where('change_id', '=', change.id)
          .where('id', '>=', from ?? 0)
          .orderBy('id')
          .limit(WRITES_PER_PAGE + 1),
      )
    : [];
  const [next] = entries.splice(WRITES_PER_PAGE);
  const page = {
    title: t('Change {number}', { number: id }),
    crumbs: [{ label: t('History'), url: urls.to('/history') }],
    styles: [urls.asset('history.css')],
    refusal: refusal && t(refusal),
    head: change && changeHead(context, change),
    lines: summaries.map((summary) => summaryLine(context, summary)),
    cards: await writeCards(context, await visibleWrites(entries)),
    firstUrl: from && urls.to(`/history/${id}`),
    nextUrl: next && urls.to(`/history/${id}`, { from: String(next.id) }),
  };
  return context.render('pages/change', page, refusal ? 409 : 200);
}
