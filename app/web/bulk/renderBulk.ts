import { randomUUID } from 'node:crypto';
import { type Message, msg } from '../../messages/Message.js';
import { PREVIEW_ROWS } from '../../model/write/planDelete.js';
import { previewDelete } from '../../model/write/previewDelete.js';
import type { ActionContext } from '../ActionContext.js';
import { Controls } from '../form/Controls.js';
import type { Posted } from '../form/Posted.js';
import { consequencesView } from '../record/consequences.js';
import { recordTitles } from '../record/recordTitles.js';
import { BulkRequest } from './BulkRequest.js';

const EXAMPLES = 8;

function titleOf({ task }: BulkRequest, count: number): Message {
  if (task === 'delete') return msg('Delete {count} record?|Delete {count} records?', { count });
  if (task === 'edit') return msg('Edit {count} record|Edit {count} records', { count });
  return msg('{action}: {count} record|{action}: {count} records', { action: task.label, count });
}

function obstacleTo({ limit }: BulkRequest, count: number): Message | null {
  if (count === 0) return msg('No record is selected.');
  if (count <= limit) return null;
  return msg('This action takes at most {limit} records at a time. Narrow the list with a filter.', { limit });
}

/** The page that asks before a bulk action. `notice` is why the last try failed. */
export async function renderBulk(
  context: ActionContext,
  bulk: BulkRequest,
  {
    posted = null,
    notice = null,
    status = 200,
  }: { posted?: Posted | null; notice?: Message | null; status?: number } = {},
): Promise<string> {
  const { urls, t, query } = context;
  const { mapping, task, fields, limit } = bulk;
  const count = await bulk.count();
  const previews = task === 'delete' && count <= limit;
  const { records } = await mapping.manager.getPage({
    ...bulk.criteria,
    size: previews ? PREVIEW_ROWS : EXAMPLES,
    preview: true,
  });
  const found = previews ? await previewDelete(mapping, records) : [];
  const consequences = await consequencesView(
    context,
    found.map((one) => ({ ...one, more: one.more || count > records.length })),
  );
  const controls = new Controls(context, posted, status !== 200);
  const entry = fields?.entries[0];
  if (entry) await controls.prepare([entry]);
  const obstacle = obstacleTo(bulk, count);
  const examples = records.slice(0, EXAMPLES);
  const titles = await recordTitles(mapping, examples);
  const keep = [...query].filter(([name]) => name !== '_bread_field');
  const page = {
    title: t(titleOf(bulk, count)),
    scripts: ['form.js'],
    styles: [urls.asset('form.css')],
    task: typeof task === 'string' ? task : 'custom',
    question: typeof task === 'string' ? null : (task.confirm ?? null),
    button: task === 'delete' ? t('Delete') : task === 'edit' ? t('Save') : task.label,
    notice: obstacle || notice ? t(obstacle ?? notice ?? '') : null,
    problems: fields?.problems.map((problem) => t(problem)) ?? [],
    examples: examples.map((record, at) => ({
      label: titles[at],
      url: urls.record(mapping.name, mapping.idOf(record) ?? ''),
    })),
    others: Math.max(count - EXAMPLES, 0),
    consequences,
    fieldChoices:
      task === 'edit' && !entry ? BulkRequest.fieldsOf(mapping).map(({ name, label }) => ({ name, label })) : null,
    keep,
    otherFieldUrl: urls.table(mapping.name, 'bulk', new URLSearchParams(keep)),
    timeZone: context.database.locale.timeZone,
    control: entry && (await controls.of(entry)),
    possible: !obstacle && consequences.possible && (task !== 'edit' || entry !== undefined),
    undoable: context.database.observer !== null,
    action: urls.table(mapping.name, 'bulk', query),
    hidden: [
      ['_bread_count', String(count)],
      ['_bread_once', randomUUID()],
      ...(fields ? [[fields.seen.name, fields.seen.value]] : []),
    ],
    cancelUrl: context.listLink()?.url,
  };
  return context.render('pages/bulk', page, status);
}
