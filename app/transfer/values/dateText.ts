import { readMoment } from '../../types/moment.js';

export const ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type Order = (typeof ORDERS)[number];

/** A date in pieces, before the order of its numbers and its century are known. */
export interface WrittenDate {
  numbers: string[];
  /** Set where the text itself shows the order: the year has four digits and comes first, or the month is a word. */
  order?: Order;
  /** As ISO text, with the space before it. */
  time: string;
}

const LANGUAGES = ['en', 'fr', 'de', 'es', 'it', 'pt', 'nl', 'sv', 'da'];
const FILLER = /^(st|nd|rd|th|er|of|de|del|at|a|um|年|月|日|년|월|일)$/;
const TIME =
  /[ T](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.? ?m\.?)? ?(Z|UTC|GMT)? ?([+-]\d\d(?::?\d\d)?)?$/i;

const bare = (word: string): string =>
  word
    .normalize('NFD')
    .replace(/[^\p{L}]/gu, '')
    .normalize()
    .toLowerCase();

let words: Map<string, number> | undefined;

/** Each month's number by its names and their beginnings. A day of the week is 0, and an unclear beginning NaN. */
function calendarWords(): Map<string, number> {
  const found = new Map<string, number>([
    ['mrz', 3],
    ['mrt', 3],
  ]);
  for (const language of LANGUAGES) {
    const months = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    for (let month = 1; month <= 12; month++) {
      const name = bare(months.format(Date.UTC(2001, month - 1)));
      for (let length = 3; length <= name.length; length++) {
        const start = name.slice(0, length);
        found.set(start, (found.get(start) ?? month) === month ? month : Number.NaN);
      }
    }
  }
  for (const language of LANGUAGES) {
    const days = new Intl.DateTimeFormat(language, { weekday: 'long', timeZone: 'UTC' });
    for (let day = 1; day <= 7; day++) {
      const name = bare(days.format(Date.UTC(2001, 0, day)));
      for (const word of [name, name.slice(0, 3)]) if (!found.has(word)) found.set(word, 0);
    }
  }
  return found;
}

function isoTime([, hour = '', minute, second = '00', fraction, half, utc, offset]: RegExpExecArray): string {
  const hours = half && Number(hour) <= 12 ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const clock = `${String(hours).padStart(2, '0')}:${minute}:${second}${fraction ? `.${fraction}` : ''}`;
  return ` ${clock}${offset ?? (utc ? 'Z' : '')}`;
}

export function splitDate(written: string): WrittenDate | null {
  if (written.length > 100) return null;
  const text = written
    .normalize('NFKC')
    .replace(/ +/g, ' ')
    .replace(/^(\d{4})(\d\d)(\d\d)(?=$|[ T])/, '$1-$2-$3');
  const clock = TIME.exec(text);
  const day = clock ? text.slice(0, clock.index) : text;
  if (/[^\p{L}\d ,./'-]/u.test(day)) return null;
  const time = clock ? isoTime(clock) : '';
  const numbers: string[] = day.match(/\d+/g) ?? [];
  const months = (day.match(/\p{L}+/gu) ?? [])
    .map(bare)
    .filter((word) => !FILLER.test(word))
    .map((word) => {
      words ??= calendarWords();
      return words.get(word) ?? Number.NaN;
    })
    .filter((month) => month !== 0);
  const [first = '', second = ''] = numbers;
  if (numbers.length + months.length !== 3 || months.length > 1 || months.some(Number.isNaN)) return null;
  if (months.length === 0) return first.length === 4 ? { numbers, order: 'ymd', time } : { numbers, time };
  return { numbers: [first, String(months[0]), second], order: first.length === 4 ? 'ymd' : 'dmy', time };
}

export function yearOf(date: WrittenDate, order: Order): string {
  return date.numbers[(date.order ?? order).indexOf('y')] ?? '';
}

/** ISO text, or null where the numbers in that order are no date. */
export function joinDate(date: WrittenDate, order: Order, century = 'window'): string | null {
  const part = (letter: string): string => (date.numbers[(date.order ?? order).indexOf(letter)] ?? '').padStart(2, '0');
  const year = yearOf(date, order);
  const hundreds = century === '1900' || (century === 'window' && Number(year) >= 30) ? '19' : '20';
  const text = `${year.length === 2 ? hundreds : ''}${year}-${part('m')}-${part('d')}${date.time}`;
  return readMoment(text) ? text : null;
}
