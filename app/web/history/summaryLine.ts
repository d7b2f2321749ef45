import type { Summary } from '../../history/summarize.js';
import type { VisibleWrite } from '../../history/visibleWrites.js';
import type { ActionContext } from '../ActionContext.js';
import type { Urls } from '../Urls.js';
import { ACTIONS } from './changeHead.js';

const FIELDS_NAMED = 4;

export interface SummaryLine {
  action: string;
  tone: string;
  model: string;
  /** The record's title, or the number of records. */
  subject: string;
  url: string | null;
  /** The fields that an edit of one record changed. */
  fields: string;
}

export function urlOfRecord(urls: Urls, { entry, exists }: VisibleWrite): string | null {
  return exists ? urls.record(entry.mapping.name, entry.key) : null;
}

export function summaryLine({ t, urls }: ActionContext, { first, count, more }: Summary): SummaryLine {
  const { mapping, action, change, id, stamped } = first.entry;
  const single = count === 1 && !more && !mapping.isLink;
  const edited = single && action === 'edit' ? first.fields : [];
  const labels = edited.filter(({ column }) => !stamped.includes(column?.name ?? '')).map((field) => field.label);
  const many = more ? t('{count} or more records', { count }) : t('{count} record|{count} records', { count });
  return {
    action: t(ACTIONS[action].label),
    tone: ACTIONS[action].tone,
    model: single ? mapping.label : `${mapping.pluralLabel}:`,
    subject: single ? first.title : many,
    url: single ? urlOfRecord(urls, first) : urls.to(`/history/${change}`, { from: String(id) }),
    fields: labels.slice(0, FIELDS_NAMED).join(', ') + (labels.length > FIELDS_NAMED ? ', …' : ''),
  };
}
