import { msg } from '../messages/Message.js';
import { ORDERED, type PropertyType, ValueError } from './PropertyType.js';

const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?$/;
const INVALID = msg('Enter a time such as 14:30.');
const MINUTES: Intl.DateTimeFormatOptions = { timeStyle: 'short', timeZone: 'UTC' };
const SECONDS: Intl.DateTimeFormatOptions = { timeStyle: 'medium', timeZone: 'UTC' };

function shortest(value: string): string {
  return value
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '')
    .replace(/^(\d\d:\d\d):00$/, '$1');
}

export const time: PropertyType<string> = {
  name: 'time',
  kind: 'time',
  widget: 'time',
  operators: ORDERED,
  columns: ['time', 'text'],
  spelled: true,
  fieldType: 'string',

  schema: (z) => z.string(INVALID.text).regex(TIME, INVALID.text),

  parse(text) {
    const [, hour = '', rest = '', half] = /^(\d\d?)(:[\d:.]+)?\s*(?:([ap])\.?m\.?)?$/i.exec(text.trim()) ?? [];
    const hours = half && Number(hour) <= 12 ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
    const value = String(hours).padStart(2, '0') + (rest || (half ? ':00' : ''));
    if (!hour || !TIME.test(value) || (hours > 12 && /a/i.test(half ?? ''))) throw new ValueError(INVALID);
    return value;
  },

  load: (stored) => (typeof stored === 'string' && TIME.test(stored) ? stored : undefined),

  store(value, { like }) {
    if (typeof like !== 'string') return value;
    const short = shortest(value);
    return short + '00:00:00.000000000'.slice(short.length, like.length);
  },

  format: (value, { locale }) =>
    locale.dates(shortest(value).length > 5 ? SECONDS : MINUTES).format(Date.parse(`1970-01-01T${value}Z`)),
  toInput: (value) => shortest(value.slice(0, 12)),
};
