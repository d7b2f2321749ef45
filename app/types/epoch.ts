import { DAY } from './moment.js';

// SQLite has no date type, so columns also hold Unix time, in seconds or milliseconds, and Julian days.

const JULIAN_1970 = 2_440_587.5;

function unitOf(stored: number | bigint): 'julian' | 'seconds' | 'milliseconds' {
  const value = Number(stored);
  if (value > 2_300_000 && value < 2_600_000) return 'julian';
  return Math.abs(value) < 1e11 ? 'seconds' : 'milliseconds';
}

export function fromEpoch(stored: number | bigint): number {
  const unit = unitOf(stored);
  if (unit === 'julian') return Math.round((Number(stored) - JULIAN_1970) * DAY);
  return Math.round(Number(stored) * (unit === 'seconds' ? 1000 : 1));
}

/** The instant in the unit that `like` is in. */
export function toEpoch(milliseconds: number, like: number | bigint): number | bigint {
  const unit = unitOf(like);
  if (unit === 'julian') return milliseconds / DAY + JULIAN_1970;
  const value = unit === 'seconds' ? milliseconds / 1000 : milliseconds;
  return typeof like === 'bigint' && Number.isInteger(value) ? BigInt(value) : value;
}
