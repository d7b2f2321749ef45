import type { Locale } from './Locale.js';

const SHOWN: Intl.DateTimeFormatOptions = { dateStyle: 'medium', timeZone: 'UTC' };

/** A month's dates as a locale writes them, cut at the day and the year. */
interface Pattern {
  pieces: string[];
  dayFirst: boolean;
  padsDay: boolean;
}

const patterns = new WeakMap<Locale, Map<string, Pattern | null>>();

/** Null where the locale has other digits or another calendar. */
function patternFor(month: string, locale: Locale): Pattern | null {
  const format = locale.dates(SHOWN);
  const parts = format.formatToParts(Date.parse(`2001-${month}-09`));
  const [day = -1, year = -1] = ['day', 'year'].map((type) => parts.findIndex((part) => part.type === type));
  if (format.resolvedOptions().calendar !== 'gregory' || parts[year]?.value !== '2001') return null;
  if (!/^0?9$/.test(parts[day]?.value ?? '')) return null;
  const marked = parts.map(({ value }, at) => (at === day || at === year ? '\0' : value.replaceAll('\u202F', ' ')));
  return { pieces: marked.join('').split('\0'), dayFirst: day < year, padsDay: parts[day]?.value === '09' };
}

/** Formats YYYY-MM-DD. Intl would take a tenth of a list page, so it is asked once for each month. */
export function formatDay(value: string, locale: Locale): string {
  let byMonth = patterns.get(locale);
  if (!byMonth) {
    byMonth = new Map();
    patterns.set(locale, byMonth);
  }
  const month = value.slice(5, 7);
  if (!byMonth.has(month)) byMonth.set(month, patternFor(month, locale));
  const pattern = byMonth.get(month);
  if (!pattern || value[0] === '0') return locale.dates(SHOWN).format(Date.parse(value));
  const { pieces, dayFirst, padsDay } = pattern;
  const day = value.slice(padsDay || value[8] !== '0' ? 8 : 9);
  const year = value.slice(0, 4);
  return `${pieces[0]}${dayFirst ? day : year}${pieces[1]}${dayFirst ? year : day}${pieces[2]}`;
}
