import { expect, test } from 'vitest';
import { Literal } from '../../app/transfer/Cell.js';
import { headingMatcher } from '../../app/transfer/headingMatcher.js';
import { ColumnReader } from '../../app/transfer/values/ColumnReader.js';
import { types } from '../../app/types/builtInTypes.js';
import { Locale } from '../../app/types/Locale.js';

/** The column's values, or else the topics that are still open. */
function column(type, cells, { answers = {}, pointIsUsual = false, proven = [], ...options } = {}) {
  const field = {
    name: 'a',
    label: 'A',
    type: types[type],
    context: { locale: new Locale(), options: [], column: null },
  };
  const reader = new ColumnReader(field, { proven: new Set(proven), pointIsUsual }, options);
  for (const [at, cell] of cells.entries()) reader.observe(cell, at + 2);
  const open = [];
  reader.settle(({ topic, answer = answers[topic] }) => {
    if (!answer) open.push(topic);
    return answer;
  });
  return open.length > 0 ? { open } : cells.map((cell) => reader.read(cell));
}

test.each([
  ['decimal', ['1,234', '12,5'], ['1.234', '12.5']],
  ['decimal', ['1,234', '12.5'], ['1234', '12.5']],
  ['decimal', ['1.234', '1.234.567'], ['1234', '1234567']],
  ['decimal', ['1.234,50', '1\u00a0234,5', "1'234.5", '$1,234.50'], ['1234.50', '1234.5', '1234.5', '1234.50']],
  ['decimal', ['(12.50)', '3-', '−4', '１２', '1,234E+03', 'NULL'], ['-12.50', '-3', '-4', '12', '1234', null]],
  ['decimal', [new Literal('float', '0.30000000000000004'), new Literal('number', '1.234')], ['0.3', '1.234']],
  ['float', [new Literal('float', '0.30000000000000004')], [0.1 + 0.2]],
  ['int', ['12.0', '9223372036854775807', new Literal('text', '')], [12, 9223372036854775807n, null]],
  ['percent', [new Literal('percent', '0.125', '12.5%'), '7,5 %'], [12.5, 7.5]],
  ['moneyCents', ['$12.50'], [1250]],
  ['date', ['03/04/2024', '31/12/1999'], ['2024-04-03', '1999-12-31']],
  ['date', ['3/4/2024', '12/31/1999'], ['2024-03-04', '1999-12-31']],
  ['date', ['01.01.2024', '2024/3/4', '20240304', '2024年3月4日'], ['2024-01-01', ...Array(3).fill('2024-03-04')]],
  [
    'date',
    ['4 Mar 2024', 'Monday, March 4th, 2024', '4. März 2024', '4 de marzo de 2024'],
    Array(4).fill('2024-03-04'),
  ],
  [
    'datetime',
    ['3/31/2024 2:30 PM', '2024-03-31T02:30:00.123+02:00'],
    ['2024-03-31 14:30:00', '2024-03-31T02:30:00.123+02:00'],
  ],
  ['bool', ['Yes', 'NO', 'oui', 'FALSCH', '✓', '-1', '0.0', null], [true, false, true, false, true, true, false, null]],
  ['text', ['00420', new Literal('text', ' a '), new Literal('text', ''), null], ['00420', ' a ', '', null]],
])('a column of %s reads %j', (type, cells, values) => {
  expect(column(type, cells)).toEqual(values);
});

test.each([
  ['decimal', ['1,234', '5'], { decimal: 'comma' }, ['1.234', '5']],
  ['decimal', ['1.234'], { decimal: 'comma' }, ['1234']],
  ['decimal', ['1,234', '1,5', '2.5'], { decimal: 'point' }, ['1234', '1.5', '2.5']],
  ['int', ['1,000'], { decimal: 'point' }, [1000]],
  ['date', ['01/01/2024', '03/04/2024'], { 'date-order': 'mdy' }, ['2024-01-01', '2024-03-04']],
  ['date', ['1/31/24', '2/1/45'], { century: 'window' }, ['2024-01-31', '1945-02-01']],
  ['date', ['45382'], { 'date-numbers': '1900' }, ['2024-03-31']],
  ['bool', ['x', null], { 'x-means': 'yes' }, [true, null]],
])('a column of %s asks about %j', (type, cells, answers, values) => {
  expect(column(type, cells)).toEqual({ open: Object.keys(answers) });
  expect(column(type, cells, { answers })).toEqual(values);
});

test('1.234 is a fraction in a comma-separated file, unless another column has a decimal comma', () => {
  expect(column('decimal', ['1.234'], { pointIsUsual: true })).toEqual(['1.234']);
  expect(column('decimal', ['1.234'], { pointIsUsual: true, proven: ['comma'] })).toEqual({ open: ['decimal'] });
});

test('dates in two orders are asked about, and those in the other order are then errors', () => {
  const cells = ['31/01/2024', '01/31/2024'];
  expect(column('date', cells)).toEqual({ open: ['date-order'] });
  expect(() => column('date', cells, { answers: { 'date-order': 'dmy' } })).toThrow(/Enter a date/);
});

test.each([
  ['int', '4.00638E+12', /last digits are lost/],
  ['int', '1.5', /whole number/],
  ['decimal', '5 €', /not a number/],
  ['date', '30 Feb 2024', /Enter a date/],
  ['text', new Literal('error', '#N/A'), /gives the error #N\/A/],
])('a column of %s refuses %j', (type, cell, reason) => {
  expect(() => column(type, [cell])).toThrow(reason);
});

test('a heading matches in any case and spacing, or by label, but never one of two alike', () => {
  const named = (name, ...aliases) => ({ name, aliases });
  const match = headingMatcher([named('movieId', 'Film préféré'), named('a_b'), named('ab')]);
  expect([' MOVIE_ID ', 'film prefere', 'ab', 'A_B', 'a b', ''].map((heading) => match(heading)?.name)).toEqual([
    'movieId',
    'movieId',
    'ab',
    'a_b',
    undefined,
    undefined,
  ]);
});
