import type { ChangeFilter } from '../../history/findChanges.js';
import { showsHistory } from '../../history/visibleWrites.js';
import { msg } from '../../messages/Message.js';
import { DAY, offsetAt, readMoment, wallTime } from '../../types/moment.js';
import type { ActionContext } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';
import { numberParameter } from './numberParameter.js';

export function parseChangeFilter({ query, database }: ActionContext): ChangeFilter {
  const parse = <T>(name: string, read: (text: string) => T | undefined): T | undefined => {
    const value = query.get(name)?.trim();
    const result = value ? read(value) : undefined;
    if (!value || result !== undefined) return result;
    throw new HttpError(400, msg('History cannot be filtered by {name} “{value}”.', { name, value }));
  };
  return {
    mapping: parse('model', (name) => [database.findMapping(name)].find(showsHistory)),
    action: parse('action', (text) => (['add', 'edit', 'delete'] as const).find((action) => action === text)),
    user: parse('user', (name) => (name.includes('\0') ? undefined : name)),
    until: parse('until', (day) => {
      const moment = /^\d{4}-\d\d-\d\d$/.test(day) ? readMoment(day) : null;
      const end = moment ? wallTime(moment) + DAY : undefined;
      return end === undefined ? end : end - offsetAt(end - offsetAt(end, database.locale), database.locale);
    }),
    before: numberParameter(query, 'before'),
  };
}
