import type { Locale } from './Locale.js';

/** A date with an optional time, in the pieces it was written in. The fraction stays text, to keep microseconds. */
export interface Moment {
  day: string;
  separator: string;
  /** HH:MM, or empty. */
  clock: string;
  /** SS, or empty. */
  seconds: string;
  fraction: string;
  /** Z or an offset, as written; empty for a wall-clock time. */
  zone: string;
}

const MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:([T ])((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?( ?(?:Z|[+-](?:0\d|1[0-5])(?::?[0-5]\d)?))?)?$/;
const OFFSET: Intl.DateTimeFormatOptions = { timeZoneName: 'longOffset', numberingSystem: 'latn' };
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
export const DAY = 86_400_000;

function isDay(day: string): boolean {
  const year = Number(day.slice(0, 4));
  const month = Number(day.slice(5, 7));
  const date = Number(day.slice(8));
  if (year < 1 || date < 1 || date > (DAYS_IN_MONTH[month - 1] ?? 0)) return false;
  return month !== 2 || date < 29 || (year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0));
}

export function readMoment(text: string): Moment | null {
  const [, day, separator = '', clock = '', seconds = '', fraction = '', zone = ''] = MOMENT.exec(text) ?? [];
  return day && isDay(day) ? { day, separator, clock, seconds, fraction, zone } : null;
}

/** Reads a year-first date as people type it: with any separator, and without leading zeros. */
export function readTypedMoment(text: string): Moment | null {
  const plain = readMoment(text);
  if (plain) return plain;
  const padded = text
    .trim()
    .toUpperCase()
    .replace(
      /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)/,
      (_, year, month, day) => `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`,
    )
    .replace(/^(.{10}[T ])(\d:)/, (_, day, hour) => `${day}0${hour}`);
  return readMoment(padded);
}

export function writeMoment({ day, separator, clock, seconds, fraction, zone }: Moment): string {
  if (!clock) return day;
  return `${day}${separator || ' '}${clock}${seconds && `:${seconds}`}${fraction && `.${fraction}`}${zone}`;
}

export function isMidnight({ clock, seconds, fraction }: Moment): boolean {
  return !/[1-9]/.test(clock + seconds + fraction);
}

/** The wall-clock reading, to the second, as if it were in UTC. */
export function wallTime({ day, clock, seconds }: Moment): number {
  return Date.parse(`${day}T${clock || '00:00'}:${seconds || '00'}Z`);
}

/** Null outside the years 1 to 9999. */
export function fromWallTime(milliseconds: number): Moment | null {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? null : readMoment(date.toISOString().replace(/(\.000)?Z$/, ''));
}

export function offsetOf(zone: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+−-])(\d\d):?(\d\d)?(?::(\d\d))?/.exec(zone) ?? [];
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

export function offsetAt(instant: number, locale: Locale): number {
  if (locale.timeZone === 'UTC') return 0;
  return offsetOf(
    locale
      .dates(OFFSET)
      .formatToParts(instant)
      .find((part) => part.type === 'timeZoneName')?.value ?? '',
  );
}

/** The instants that a moment can mean: none in the hour that clocks skip, two in the hour that they repeat. */
export function instantsOf(moment: Moment, locale: Locale): number[] {
  const wall = wallTime(moment);
  if (moment.zone) return [wall - offsetOf(moment.zone)];
  const offsets = new Set([offsetAt(wall - DAY, locale), offsetAt(wall + DAY, locale)]);
  return [...offsets].filter((offset) => offsetAt(wall - offset, locale) === offset).map((offset) => wall - offset);
}

/** `moment` spelt as `like` is, but never with less precision than it has. */
export function respell(moment: Moment, like: Moment): string {
  if (!like.clock && isMidnight(moment)) return moment.day;
  const fraction = moment.fraction.replace(/0+$/, '').padEnd(like.fraction.length, '0');
  const seconds = like.seconds || fraction || !like.clock || Number(moment.seconds) > 0 ? moment.seconds || '00' : '';
  return writeMoment({ ...like, day: moment.day, clock: moment.clock || '00:00', seconds, fraction });
}
