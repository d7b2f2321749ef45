import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDay } from '../../app/types/formatDay.js';
import { Locale } from '../../app/types/Locale.js';

const TAGS = ['en-US', 'en-GB', 'fr', 'de', 'ru', 'ja', 'ko', 'hu', 'ca', 'fi', 'he', 'ar-EG', 'th', 'fa', 'bn'];

test.each(TAGS)('a date reads in %s as Intl writes it', (tag) => {
  const locale = new Locale({ locale: tag });
  const intl = new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' });
  const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => {
      expect(formatDay(date.toISOString().slice(0, 10), locale)).toBe(intl.format(date));
    }),
    { seed: 7, numRuns: 200 },
  );
});
