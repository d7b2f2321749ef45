import { DAY, fromWallTime, isMidnight, readMoment, wallTime, writeMoment } from '../../types/moment.js';

// A spreadsheet's date is a count of days. The usual system counts a 29 February 1900 that never was, as day 60.

const ZERO = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
export type DateSystem = keyof typeof ZERO;

/** ISO text, to the millisecond, or null for a number that is no date. */
export function fromSerial(serial: number, system: DateSystem): string | null {
  const early = system === 1900 && serial < 61;
  if (serial < 0 || (early && (serial >= 60 || serial < 1))) return null;
  const moment = fromWallTime(ZERO[system] + Math.round((early ? serial + 1 : serial) * DAY));
  return moment && (isMidnight(moment) ? moment.day : writeMoment({ ...moment, separator: ' ' }));
}

export function timeFromSerial(serial: number): string {
  return new Date(Math.round(serial * DAY)).toISOString().replace(/^.*T|(\.000)?Z$/g, '');
}

/** Null for what a date cell would not give back: another spelling, a zone, a fraction of a second, or a day before March 1900. */
export function toSerial(text: string): number | null {
  const moment = readMoment(text);
  if (!moment || !/^.{10}( .{8})?$/.test(text) || moment.zone || moment.day < '1900-03') return null;
  return (wallTime(moment) - ZERO[1900]) / DAY;
}
