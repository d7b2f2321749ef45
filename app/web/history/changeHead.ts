import type { Change } from '../../history/Change.js';
import { mayUndo } from '../../history/undo/permissions.js';
import { type Message, msg } from '../../messages/Message.js';
import { Store } from '../../store/Store.js';
import type { WriteAction } from '../../store/tables.js';
import type { ActionContext, Link } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';

const WHEN: Intl.DateTimeFormatOptions = { dateStyle: 'medium', timeStyle: 'short' };

export const ACTIONS: Readonly<Record<WriteAction, { label: Message; tone: string }>> = {
  add: { label: msg('Added'), tone: 'success' },
  edit: { label: msg('Edited'), tone: 'accent' },
  delete: { label: msg('Deleted'), tone: 'danger' },
};

/** Who made a change and when, and what can be done about it. */
export interface ChangeHead extends Link {
  when: string;
  instant: string;
  user: string | null;
  undoes: Link | null;
  undoneBy: Link | null;
  undoUrl: string | null;
}

/** Answers 404 if history is off. False where a read-only database has no tables for it. */
export async function hasHistoryTables({ site, database }: ActionContext): Promise<boolean> {
  if (!site.options.history) throw new HttpError(404, msg('History is switched off.'));
  return (await Store.of(database.connection).state()).exists;
}

export function changeHead({ urls, t, database }: ActionContext, change: Change): ChangeHead {
  const link = (id: number | null, label: Message): Link | null =>
    id === null ? null : { label: t(label), url: urls.to(`/history/${id}`) };
  const { id, at, user, undoes, undoneBy } = change;
  const undoable = database.observer !== null && undoneBy === null && mayUndo(change);
  return {
    label: t('Change {number}', { number: String(id) }),
    url: urls.to(`/history/${id}`),
    when: database.locale.dates(WHEN).format(at),
    instant: new Date(at).toISOString(),
    user,
    undoes: link(undoes, msg('Undoes change {number}', { number: String(undoes) })),
    undoneBy: link(undoneBy, msg('Undone by change {number}', { number: String(undoneBy) })),
    undoUrl: undoable ? urls.to(`/history/${id}/undo`) : null,
  };
}
