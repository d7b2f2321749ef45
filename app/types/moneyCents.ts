import { msg } from '../messages/Message.js';
import { int, toInteger } from './int.js';
import { formatMoney } from './money.js';
import { decimalInput, parseAmount, shift, trimZeros } from './numberText.js';
import { type PropertyType, ValueError } from './PropertyType.js';

/** A whole number of the currency's smallest unit, typed and shown as an amount. */
export const moneyCents: PropertyType<number | bigint> = {
  ...int,
  name: 'moneyCents',
  widget: 'money',

  parse(text, { locale }) {
    const count = locale.currencyDigits;
    const cents = trimZeros(shift(parseAmount(text, locale), count));
    if (!cents.includes('.')) return toInteger(cents);
    throw new ValueError(msg('Use at most {count} decimal place.|Use at most {count} decimal places.', { count }));
  },

  format: (value, { locale }) => formatMoney(shift(String(value), -locale.currencyDigits), locale),
  toInput: (value, { locale }) => decimalInput(shift(String(value), -locale.currencyDigits), locale),
};
