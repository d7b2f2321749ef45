import { type Message, msg, verbatim } from '../../messages/Message.js';
import { fromWallTime, writeMoment } from '../../types/moment.js';
import type { Question } from '../Question.js';
import { fromSerial } from '../xlsx/serialDate.js';
import { joinDate, ORDERS, type Order, splitDate, type WrittenDate, yearOf } from './dateText.js';
import type { Ask, Example, Spelling } from './Spelling.js';

const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const NUMBER = /^-?\d+([.,]\d+)?$/;

const ORDER_LABELS = { dmy: msg('day, month, year'), mdy: msg('month, day, year'), ymd: msg('year, month, day') };
const CENTURY_LABELS = { window: msg('from 1930 to 2029'), 1900: msg('always 19…'), 2000: msg('always 20…') };
const NUMBER_LABELS = {
  1900: msg('days, as Excel counts them'),
  1904: msg('days, as old Mac workbooks count them'),
  unix: msg('seconds since 1970'),
  'unix-ms': msg('milliseconds since 1970'),
};

function fromNumber(text: string, system: string): string | null {
  const number = Number(text.replace(',', '.'));
  if (system === '1900' || system === '1904') return fromSerial(number, system === '1900' ? 1900 : 1904);
  const moment = fromWallTime(Math.round(system === 'unix' ? number * 1000 : number));
  return moment && writeMoment({ ...moment, zone: 'Z' });
}

/** The choices that give a date, each shown with the date that it gives. */
function choices<K extends string>(
  labels: Record<K, Message>,
  read: (key: K) => string | null,
  keys: K[],
): Question['choices'] {
  return keys.flatMap((value) => {
    const date = read(value);
    return date ? [{ value, label: msg('{date} ({how})', { date: verbatim(date), how: labels[value] }) }] : [];
  });
}

function differs(date: WrittenDate, orders: readonly Order[]): boolean {
  return orders.length > 1 && new Set(orders.map((order) => joinDate(date, order)).filter(Boolean)).size > 1;
}

type DateExample = Example & { date: WrittenDate };

/** Finds the one order of day, month and year that fits every date in a column. */
export class DateSpelling implements Spelling {
  #possible: readonly Order[] = ORDERS;
  /** The first date that reads in more than one way, and the first that fits none of the orders left. */
  #twoWays: DateExample | undefined;
  #misfit: DateExample | undefined;
  #shortYear: DateExample | undefined;
  #number: Example | undefined;
  #order: Order = 'dmy';
  #century: string | undefined;
  #system: string | undefined;

  observe(value: string, line: number): void {
    if (ISO.test(value)) return;
    const date = splitDate(value);
    const orders = date ? ORDERS.filter((order) => joinDate(date, order)) : [];
    if (!date || !orders[0]) {
      if (NUMBER.test(value)) this.#number ??= { value, line };
      return;
    }
    if (yearOf(date, orders[0]).length === 2) this.#shortYear ??= { value, line, date };
    if (date.order) return;
    const left = this.#possible.filter((order) => orders.includes(order));
    if (left.length === 0) this.#misfit ??= { value, line, date };
    else this.#possible = left;
    const among = this.#twoWays ? this.#possible : ORDERS;
    if (differs(date, among) && !(this.#twoWays && differs(this.#twoWays.date, among)))
      this.#twoWays = { value, line, date };
  }

  settle(ask: Ask): void {
    this.#settleOrder(ask);
    if (this.#shortYear) {
      const { value, line, date } = this.#shortYear;
      const order = [this.#order, ...ORDERS].find((one) => joinDate(date, one)) ?? this.#order;
      this.#century = ask({
        topic: 'century',
        text: msg('Which century is meant by “{value}” on line {line}, and by other two-digit years?', { value, line }),
        choices: choices(CENTURY_LABELS, (century) => joinDate(date, order, century) ?? value, [
          'window',
          '1900',
          '2000',
        ]),
      });
    }
    if (this.#number) {
      const { value, line } = this.#number;
      const readings = choices(NUMBER_LABELS, (system) => fromNumber(value, system), [
        '1900',
        '1904',
        'unix',
        'unix-ms',
      ]);
      const text = msg('“{value}” on line {line} is a number. Which date does it stand for?', { value, line });
      if (readings.length > 0) this.#system = ask({ topic: 'date-numbers', text, choices: readings });
    }
  }

  rewrite(text: string): string {
    if (ISO.test(text)) return text;
    const date = splitDate(text);
    const read = date && joinDate(date, this.#order, this.#century);
    return read ?? (this.#system && NUMBER.test(text) ? fromNumber(text, this.#system) : null) ?? text;
  }

  #settleOrder(ask: Ask): void {
    this.#order = this.#possible[0] ?? 'dmy';
    let answer: string | undefined;
    if (this.#misfit) {
      const { value, line } = this.#misfit;
      answer = ask({
        topic: 'date-order',
        text: msg('“{value}” on line {line} is in another order than the dates above it. Which is right?', {
          value,
          line,
        }),
        choices: ORDERS.map((order) => ({ value: order, label: ORDER_LABELS[order] })),
      });
    } else if (this.#twoWays) {
      const { value, line, date } = this.#twoWays;
      const open = differs(date, this.#possible);
      answer = ask({
        topic: 'date-order',
        text: msg('Which date is “{value}” on line {line}?', { value, line }),
        choices: choices(ORDER_LABELS, (order) => joinDate(date, order), [...ORDERS]),
        answer: open ? undefined : this.#order,
      });
    }
    this.#order = ORDERS.find((order) => order === answer) ?? this.#order;
  }
}
