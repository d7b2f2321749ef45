import { msg } from '../messages/Message.js';
import { fromEpoch, toEpoch } from './epoch.js';
import type { Locale } from './Locale.js';
import {
  DAY,
  fromWallTime,
  instantsOf,
  type Moment,
  offsetAt,
  offsetOf,
  readMoment,
  readTypedMoment,
  respell,
  wallTime,
  writeMoment,
} from './moment.js';
import { ORDERED, type PropertyType, type TypeContext, ValueError } from './PropertyType.js';

const INVALID = msg('Enter a date and time such as 2024-03-31 14:30.');
const DATE: Intl.DateTimeFormatOptions = { dateStyle: 'medium', timeZone: 'UTC' };
const MINUTES: Intl.DateTimeFormatOptions = { ...DATE, timeStyle: 'short' };
const SECONDS: Intl.DateTimeFormatOptions = { ...DATE, timeStyle: 'medium' };
const PLAIN: Moment = { day: '', separator: ' ', clock: '00:00', seconds: '00', fraction: '', zone: '' };

function valid(moment: Moment | null): Moment {
  if (!moment) throw new ValueError(INVALID);
  return moment;
}

/** The wall-clock time in the locale's zone. A value with no zone already is one. */
function localTime(moment: Moment, locale: Locale): Moment {
  if (!moment.zone) return moment;
  const instant = wallTime(moment) - offsetOf(moment.zone);
  return { ...(fromWallTime(instant + offsetAt(instant, locale)) ?? moment), fraction: moment.fraction, zone: '' };
}

/** In the hour that clocks repeat, this is the instant nearer to the value being replaced, or else the first. */
function instantOf(moment: Moment, context: TypeContext): number {
  const [first, second] = instantsOf(moment, context.locale);
  if (first === undefined) {
    throw new ValueError(msg('Clocks skip this time in {zone}. Choose another.', { zone: context.locale.timeZone }));
  }
  if (second === undefined || !context.like) return first;
  const previous = readMoment(datetime.load(context.like, context) ?? '');
  const near = previous && Math.abs(wallTime(previous) - offsetOf(previous.zone) - second) < second - first;
  return near && wallTime(previous) - offsetOf(previous.zone) > (first + second) / 2 ? second : first;
}

export const datetime: PropertyType<string> = {
  name: 'datetime',
  kind: 'datetime',
  widget: 'datetime',
  operators: ORDERED,
  columns: ['datetime', 'date', 'text', 'int', 'float'],
  spelled: true,
  fieldType: 'string',

  schema: (z) => z.string(INVALID.text).refine((value) => readMoment(value) !== null, INVALID.text),

  parse(text) {
    const moment = valid(readTypedMoment(text));
    return writeMoment({ ...moment, separator: moment.zone ? 'T' : ' ', seconds: moment.seconds || '00' });
  },

  load(stored) {
    if (typeof stored === 'object') return undefined;
    if (typeof stored === 'string') return readMoment(stored) ? stored : undefined;
    const moment = fromWallTime(fromEpoch(stored));
    return moment ? writeMoment({ ...moment, zone: 'Z' }) : undefined;
  },

  store(value, context) {
    const { like, column, locale } = context;
    const moment = valid(readMoment(value));
    if (typeof like === 'number' || typeof like === 'bigint') {
      return toEpoch(instantOf(moment, context) + Math.round(Number(`0.${moment.fraction}`) * 1000), like);
    }
    const zoned = column?.zoned ?? null;
    const spelling =
      zoned === null ? typeof like === 'string' && readMoment(like) : { ...PLAIN, zone: zoned ? 'Z' : '' };
    if (!spelling) return value;
    if (!spelling.zone) return respell(localTime(moment, locale), spelling);
    const shifted = valid(fromWallTime(instantOf(moment, context) + offsetOf(spelling.zone)));
    return respell({ ...shifted, fraction: moment.fraction }, spelling);
  },

  format(value, { locale }) {
    const moment = localTime(valid(readMoment(value)), locale);
    const withClock = Number(moment.seconds) > 0 ? SECONDS : MINUTES;
    return locale.dates(moment.clock ? withClock : DATE).format(wallTime(moment));
  },

  /** The shortest spelling, to the millisecond: what a browser's control holds and sends back. */
  toInput(value, { locale }) {
    const moment = localTime(valid(readMoment(value)), locale);
    return respell({ ...moment, fraction: moment.fraction.slice(0, 3) }, { ...PLAIN, separator: 'T', seconds: '' });
  },

  span(value) {
    const next = value.length === 10 && fromWallTime(Date.parse(value) + DAY);
    return next ? [value, next.day] : null;
  },
};
