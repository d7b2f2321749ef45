import { readChanges } from '../../history/Change.js';
import { readEntries } from '../../history/Entry.js';
import { traceRecord } from '../../history/lineage.js';
import { visibleFields } from '../../history/visibleWrites.js';
import type { ActionContext } from '../ActionContext.js';
import { changeHead, hasHistoryTables } from '../history/changeHead.js';
import { numberParameter } from '../history/numberParameter.js';
import { writeCards } from '../history/writeCards.js';

const WRITES_PER_PAGE = 30;
const MOST_PAGES = 1000;

export default async function recordHistory(context: ActionContext): Promise<string> {
  const { database, urls, t } = context;
  const recorded = await hasHistoryTables(context);
  const mapping = context.mapping('history');
  const record = await context.record();
  const key = mapping.idOf(record) ?? '';
  const title = mapping.titleOf(record);
  const page = numberParameter(context.query, 'page', MOST_PAGES) ?? 1;

  const traced = recorded ? await traceRecord(mapping, key, page * WRITES_PER_PAGE + 1) : [];
  const ids = traced.slice((page - 1) * WRITES_PER_PAGE, page * WRITES_PER_PAGE);
  const entries =
    ids.length > 0 ? await readEntries(database, (query) => query.where('id', 'in', ids).orderBy('id', 'desc')) : [];
  // Whichever model of the table wrote them, they are shown by the rules of this one.
  const writes = entries
    .map((one) => ({ ...one, mapping }))
    .map((entry) => ({ entry, fields: visibleFields(entry), title, exists: true }))
    .filter(({ fields }) => fields.length > 0);
  const changes = await readChanges(
    database,
    writes.map(({ entry }) => entry.change),
  );
  const cards = await writeCards(context, writes);
  const items = writes.flatMap(({ entry }, at) => {
    const change = changes.find(({ id }) => id === entry.change);
    if (!change) return [];
    const alone = change.tallies.length === 1 && change.tallies[0]?.writes === 1;
    return [{ card: cards[at], head: changeHead(context, change), alone }];
  });
  const hasOlder = traced.length > page * WRITES_PER_PAGE && page < MOST_PAGES;

  return context.render('pages/recordHistory', {
    title: t('History of {title}', { title }),
    crumb: t('History'),
    crumbs: [{ label: title, url: urls.record(mapping.name, key) }],
    styles: [urls.asset('history.css')],
    items,
    firstUrl: page > 1 && urls.record(mapping.name, key, 'history'),
    nextUrl: hasOlder && urls.record(mapping.name, key, 'history', { page: String(page + 1) }),
  });
}
