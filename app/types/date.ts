import { msg } from '../messages/Message.js';
import { fromEpoch, toEpoch } from './epoch.js';
import { formatDay } from './formatDay.js';
import { fromWallTime, isMidnight, type Moment, readMoment, readTypedMoment, respell } from './moment.js';
import { ORDERED, type PropertyType, ValueError } from './PropertyType.js';

const INVALID = msg('Enter a date as year-month-day, such as 2024-03-31.');

/** A date column may hold midnights. A value with any other time does not fit, and so is not cut down to its day. */
function dayOf(moment: Moment | null): string | undefined {
  return moment && isMidnight(moment) ? moment.day : undefined;
}

/** Reads the integer 20240331. */
function packedDay(stored: unknown): string | undefined {
  const parts = typeof stored === 'bigint' && /^([12]\d{3})(\d\d)(\d\d)$/.exec(String(stored));
  return parts ? readMoment(parts.slice(1).join('-'))?.day : undefined;
}

export const date: PropertyType<string> = {
  name: 'date',
  kind: 'date',
  widget: 'date',
  operators: ORDERED,
  columns: ['date', 'datetime', 'text', 'int', 'float'],
  spelled: true,
  fieldType: 'string',

  schema: (z) => z.string(INVALID.text).refine((value) => readMoment(value)?.day === value, INVALID.text),

  parse(text) {
    const day = dayOf(readTypedMoment(text));
    if (!day) throw new ValueError(INVALID);
    return day;
  },

  load(stored) {
    if (typeof stored === 'object') return undefined;
    return typeof stored === 'string'
      ? dayOf(readMoment(stored))
      : (packedDay(stored) ?? dayOf(fromWallTime(fromEpoch(stored))));
  },

  store(value, { like }) {
    if (packedDay(like)) return BigInt(value.replaceAll('-', ''));
    if (typeof like === 'number' || typeof like === 'bigint') return toEpoch(Date.parse(value), like);
    const [moment, spelling] = [readMoment(value), typeof like === 'string' && readMoment(like)];
    return moment && spelling ? respell(moment, spelling) : value;
  },

  format: (value, { locale }) => formatDay(value, locale),
};
