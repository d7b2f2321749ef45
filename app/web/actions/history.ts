import { readChanges } from '../../history/Change.js';
import { findChanges } from '../../history/findChanges.js';
import { summarize } from '../../history/summarize.js';
import { showsHistory } from '../../history/visibleWrites.js';
import type { ActionContext } from '../ActionContext.js';
import { ACTIONS, changeHead, hasHistoryTables } from '../history/changeHead.js';
import { parseChangeFilter } from '../history/parseChangeFilter.js';
import { summaryLine } from '../history/summaryLine.js';

const CHANGES_PER_PAGE = 30;
const LINES_PER_CHANGE = 3;

export default async function history(context: ActionContext): Promise<string> {
  const { database, urls, query, t } = context;
  const recorded = await hasHistoryTables(context);
  const filter = parseChangeFilter(context);
  const ids = recorded ? await findChanges(database, filter, CHANGES_PER_PAGE + 1) : [];
  const hasOlder = ids.splice(CHANGES_PER_PAGE).length > 0;
  const changes = await readChanges(database, ids);
  const summaries = await summarize(database, changes);
  const rows = changes.flatMap((change, at) => {
    const lines = (summaries[at] ?? []).map((summary) => summaryLine(context, summary));
    const others = lines.splice(LINES_PER_CHANGE).length;
    return lines.length > 0 ? [{ head: changeHead(context, change), lines, others }] : [];
  });
  const chosen = Object.fromEntries(
    ['model', 'action', 'user', 'until'].flatMap((name) => (query.get(name) ? [[name, query.get(name) ?? '']] : [])),
  );

  return context.render('pages/history', {
    title: t('History'),
    styles: [urls.asset('history.css')],
    rows,
    chosen,
    models: database.mappings.filter(showsHistory).map(({ name, pluralLabel }) => [name, pluralLabel]),
    actions: Object.entries(ACTIONS).map(([name, { label }]) => [name, t(label)]),
    showsUsers: context.user !== null || 'user' in chosen || rows.some(({ head }) => head.user !== null),
    firstUrl: filter.before && urls.to('/history', chosen),
    nextUrl: hasOlder && urls.to('/history', { ...chosen, before: String(ids.at(-1)) }),
  });
}
