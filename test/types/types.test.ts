import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { types } from '../../app/types/builtInTypes.js';
import { Locale } from '../../app/types/Locale.js';
import { Exact, type PropertyType, ValueError } from '../../app/types/PropertyType.js';
import { verifyPassword } from '../../app/types/passwordHash.js';

const LOCALES = {
  us: new Locale(),
  de: new Locale({ locale: 'de', currency: 'EUR', timeZone: 'Europe/Berlin' }),
  fr: new Locale({ locale: 'fr', currency: 'EUR' }),
  ch: new Locale({ locale: 'de-CH', currency: 'CHF' }),
  jp: new Locale({ locale: 'ja', currency: 'JPY' }),
};
const OPTIONS = [
  { value: 'pg', label: 'Parental guidance' },
  { value: 18, label: 'Adults' },
];
const UUID = '123e4567-e89b-12d3-a456-426614174000';

const type = (name: string): PropertyType<any> => types[name];
const context = (locale = 'us', more = {}): any => ({
  locale: LOCALES[locale],
  options: OPTIONS,
  column: null,
  ...more,
});

describe('values as people type them', () => {
  it.each<[string, string, string, unknown]>([
    ['int', 'us', ' 1,234 ', 1234],
    ['int', 'us', '−7', -7],
    ['int', 'us', '12.00', 12],
    ['int', 'us', '１２', 12],
    ['int', 'us', '12,34,567', 1234567],
    ['int', 'us', '9223372036854775807', 2n ** 63n - 1n],
    ['int', 'fr', '1\u202f234\u00a0567', 1234567],
    ['int', 'de', '1.234.567', 1234567],
    ['float', 'us', '.5', 0.5],
    ['float', 'us', '1.5E-3', 0.0015],
    ['float', 'us', '1,5', 1.5],
    ['float', 'de', '1,234', 1.234],
    ['decimal', 'de', '1.234,50', '1234.50'],
    ['decimal', 'ch', '1’234.5', '1234.5'],
    ['decimal', 'us', '0.1234567890123456789012', '0.1234567890123456789012'],
    ['decimal', 'us', '$0.99', '0.99'],
    ['float', 'fr', '1,5 €', 1.5],
    ['money', 'us', '-$1,200.50', '-1200.50'],
    ['money', 'us', '5 USD', '5'],
    ['money', 'fr', '12,50 €', '12.50'],
    ['moneyCents', 'us', '$19.99', 1999],
    ['moneyCents', 'jp', '¥1,500', 1500],
    ['percent', 'de', '12,5 %', 12.5],
    ['bool', 'us', ' Yes ', true],
    ['bool', 'us', 'OFF', false],
    ['date', 'us', ' 2024/3/9 ', '2024-03-09'],
    ['date', 'us', '2024-02-29 00:00:00', '2024-02-29'],
    ['time', 'us', '9:05', '09:05'],
    ['time', 'us', '12 a.m.', '00:00'],
    ['time', 'us', '2:30:15 PM', '14:30:15'],
    ['datetime', 'us', '2024-3-9 7:05', '2024-03-09 07:05:00'],
    ['datetime', 'us', '2024-03-09t07:05:01.123456z', '2024-03-09T07:05:01.123456Z'],
    ['list', 'us', ' adults', 18],
    ['list', 'us', 'PG', 'pg'],
    ['text', 'us', ' kept ', ' kept '],
    ['multiline', 'us', 'a\n\nb', 'a\n\nb'],
    ['email', 'us', ' a@example.com ', 'a@example.com'],
    ['url', 'us', 'https://example.com ', 'https://example.com'],
    ['uuid', 'us', `{${UUID.replaceAll('-', '')}}`, UUID],
    ['blob', 'us', 'AP8=\n', Buffer.from([0, 255])],
    ['json', 'us', '{ "n": 1.0 }', new Exact('{ "n": 1.0 }')],
    ['any', 'us', '7', new Exact(7n)],
    ['any', 'us', '00420', new Exact('00420')],
  ])('%s in %s reads %j', (name, locale, typed, value) => {
    expect(type(name).parse(typed, context(locale))).toStrictEqual(value);
  });

  it.each([
    ['int', 'us', '1.5', 'whole number'],
    ['int', 'us', '9223372036854775808', 'too large'],
    ['int', 'us', '1,23,4', 'not a number'],
    ['int', 'us', '0x10', 'not a number'],
    ['int', 'us', '1'.repeat(1001), 'too many digits'],
    ['decimal', 'de', '1.234', 'could mean two things'],
    ['float', 'us', '1e999', 'too large'],
    ['float', 'us', '1e-999', 'too small'],
    ['float', 'us', 'NaN', 'not a number'],
    ['money', 'us', '5 €', 'not a number'],
    ['moneyCents', 'us', '1.005', 'at most 2 decimal places'],
    ['bool', 'us', 'maybe', 'yes or no'],
    ['date', 'us', '03/04/2024', 'year-month-day'],
    ['date', 'us', '2023-02-29', 'year-month-day'],
    ['date', 'us', '2024-01-01 10:00', 'year-month-day'],
    ['time', 'us', '25:00', 'Enter a time'],
    ['time', 'us', '14:00 am', 'Enter a time'],
    ['datetime', 'us', '2024-01-01 24:30', 'date and time'],
    ['list', 'us', 'r', 'Parental guidance, Adults'],
    ['uuid', 'us', '123', 'UUID'],
    ['blob', 'us', 'a$b', 'Base64'],
    ['json', 'us', '{a: 1}', 'not valid JSON'],
    ['json', 'us', '['.repeat(101) + ']'.repeat(101), 'at most 100 deep'],
  ])('%s in %s refuses case %#', (name, locale, typed, message) => {
    const parse = () => type(name).parse(typed, context(locale));
    expect(parse).toThrow(ValueError);
    expect(parse).toThrow(message);
  });
});

describe('values from a program', () => {
  it.each<[string, unknown, unknown]>([
    ['int', 2n ** 62n, 1.5],
    ['float', 1.5, Number.NaN],
    ['decimal', '-1.50', 1.5],
    ['text', '', 5],
    ['list', 18, '18'],
    ['bool', false, 0],
    ['date', '2024-02-29', '2023-02-29'],
    ['date', '0001-01-01', '0000-01-01'],
    ['time', '23:59:59.5', '9:00'],
    ['datetime', '2024-01-01T10:00+02:00', new Date(0)],
    ['email', 'a@b.c', 'a@b.c?cc=x'],
    ['url', 'http://a.b/c', 'javascript:alert(1)'],
    ['uuid', UUID, 'x'],
    ['json', { a: [null] }, { a: 1n }],
    ['blob', new Uint8Array(1), 'AA=='],
    ['password', 'x', 'x'.repeat(1025)],
  ])('%s takes %s and refuses its near miss', (name, good, bad) => {
    const schema = type(name).schema(z, context());
    expect([schema.safeParse(good).success, schema.safeParse(bad).success]).toEqual([true, false]);
  });
});

describe('storing', () => {
  it.each<[string, unknown, unknown, unknown]>([
    ['bool', true, undefined, 1n],
    ['bool', true, 'N', 'Y'],
    ['bool', false, 'True', 'False'],
    ['date', '2024-03-09', '2001-01-01 00:00:00.000', '2024-03-09 00:00:00.000'],
    ['date', '2024-03-09', 20010101n, 20240309n],
    ['date', '1970-01-02', 978307200n, 86400n],
    ['date', '2000-01-01', 2460000.5, 2451544.5],
    ['time', '09:05', '10:00:00', '09:05:00'],
    ['time', '09:05:30', '10:00', '09:05:30'],
    ['datetime', '2024-03-09 07:05:00', '2001-01-01T10:00', '2024-03-09T07:05'],
    ['datetime', '2024-03-09 07:05:00.123456', '2001-01-01 10:00:00', '2024-03-09 07:05:00.123456'],
    ['datetime', '2024-03-09 07:05:00', '2001-01-01T10:00:00.000Z', '2024-03-09T06:05:00.000Z'],
    ['datetime', '2024-07-09 07:05:00', '2001-01-01 10:00:00-05:00', '2024-07-09 00:05:00-05:00'],
    ['datetime', '2024-07-09T07:05:00Z', '2001-01-01 10:00:00', '2024-07-09 09:05:00'],
    ['datetime', '2001-09-09T01:46:40.5Z', 1700000000000n, 1000000000500n],
    ['datetime', '2024-10-27 02:45:00', '2024-10-27T01:30:00Z', '2024-10-27T01:45:00Z'],
    ['datetime', '2024-10-27 02:45:00', '2024-10-27T00:30:00Z', '2024-10-27T00:45:00Z'],
  ])('%s %s follows the spelling of %s, in Berlin', (name, value, like, stored) => {
    expect(type(name).store(value, context('de', { like }))).toBe(stored);
  });

  it('refuses a time that clocks skip, where the column holds instants', () => {
    const store = (zoned: boolean) => types.datetime.store('2024-03-31 02:30:00', context('de', { column: { zoned } }));
    expect(() => store(true)).toThrow('Clocks skip this time in Europe/Berlin');
    expect(store(false)).toBe('2024-03-31 02:30:00');
  });

  it('refuses a decimal that its column would round', () => {
    const store = (value: string, column: object) => types.decimal.store(value, context('us', { column }));
    expect(store('1.500', { rounding: 'scale', scale: 2 })).toBe('1.500');
    expect(() => store('1.505', { rounding: 'scale', scale: 2 })).toThrow('at most 2 decimal places');
    expect([store('0.10', { rounding: 'float' }), store('9007199254740993', { rounding: 'float' })]).toEqual([
      0.1,
      9007199254740993n,
    ]);
    expect(() => store('0.12345678901234567891', { rounding: 'float' })).toThrow('would round');
  });

  it('keeps the storage class of an untyped value', () => {
    expect(['x', 1.5, 1n].map((like) => types.any.parse('7', context('us', { like })))).toEqual([
      new Exact('7'),
      new Exact(7),
      new Exact(7n),
    ]);
  });

  it('stores a password as a salted hash', async () => {
    const [one, two] = await Promise.all(
      [1, 2].map(async () => String(await types.password.store('sésame', context()))),
    );
    expect(one).not.toBe(two);
    expect(
      await Promise.all([verifyPassword('se\u0301same', one), verifyPassword('sesame', one), verifyPassword('x', 'x')]),
    ).toEqual([true, false, false]);
  });
});

describe('loading and showing', () => {
  it.each<[string, unknown]>([
    ['int', 'many'],
    ['int', 1.5],
    ['float', 2n ** 53n + 1n],
    ['float', 'Infinity'],
    ['decimal', 'NaN'],
    ['decimal', Number.POSITIVE_INFINITY],
    ['text', Buffer.from('a')],
    ['bool', 2n],
    ['date', '0000-00-00'],
    ['date', '2024-01-01 10:00:00'],
    ['datetime', 'infinity'],
    ['datetime', 2n ** 62n],
    ['time', '24:00:00'],
    ['list', 'gone'],
    ['url', 'javascript:alert(1)'],
    ['email', 'nobody'],
    ['uuid', 'x'],
    ['json', '{'],
    ['blob', 'text'],
  ])('%s does not pretend that %s fits', (name, stored) => {
    expect(type(name).load(stored as never, context())).toBeUndefined();
  });

  it.each<[string, string, unknown, string]>([
    ['int', 'us', 1999n, '1999'],
    ['int', 'us', -1999n, '-1999'],
    ['int', 'de', 2n ** 53n + 1n, '9.007.199.254.740.993'],
    ['float', 'de', '12345.5', '12.345,5'],
    ['decimal', 'us', 1e-7, '0.0000001'],
    ['money', 'us', '1234.505', '$1,234.505'],
    ['moneyCents', 'de', -5n, '-0,05 €'],
    ['percent', 'us', 12.5, '12.5%'],
    ['bool', 'us', 't', 'Yes'],
    ['list', 'us', 18n, 'Adults'],
    ['date', 'de', '2024-03-09', '09.03.2024'],
    ['time', 'de', '14:30:00', '14:30'],
    ['datetime', 'de', '2024-07-09 22:30:00+00', '10.07.2024, 00:30'],
    ['blob', 'us', Buffer.alloc(1500), '1.5 kB'],
    ['json', 'us', '[1.0]', '[1.0]'],
    ['password', 'us', 'hash', '••••••••'],
  ])('%s in %s shows case %#', (name, locale, stored: any, shown) => {
    const value = type(name).load(stored, context(locale));
    expect(type(name).format(value, context(locale), stored).replace(/\s/g, ' ')).toBe(shown);
  });

  const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const integer = fc.oneof(fc.maxSafeInteger(), fc.bigInt(2n ** 53n, 2n ** 63n - 1n));
  const decimal = fc.stringMatching(/^-?[1-9]\d{0,20}(\.\d{1,20})?$/);
  it.each(
    Object.entries({ int: integer, moneyCents: integer, float: finite, percent: finite, decimal, money: decimal }),
  )('%s reads back its own form text in every locale', (name, values) => {
    const property = fc.property(
      values as fc.Arbitrary<unknown>,
      fc.constantFrom(...Object.keys(LOCALES)),
      (value, locale) => {
        const text = type(name).toInput?.(value, context(locale), null) ?? String(value);
        expect(type(name).parse(text, context(locale))).toBe(value);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

it('answers what is not an integer with an example that it would accept', () => {
  expect(() => type('int').parse('x', context())).toThrow(/such as 1234\.$/);
});
