import { decimal } from './decimal.js';
import type { Locale } from './Locale.js';
import { parseDecimal } from './numberText.js';
import type { PropertyType } from './PropertyType.js';

/** Only the locale's own currency may be named: 5 € is not 5 $. */
export function parseMoney(text: string, locale: Locale): string {
  const sign = locale.currencySign.normalize('NFKC');
  return parseDecimal(text, locale, [locale.currency, sign, sign.replace(/[A-Z]/g, '')]);
}

export function formatMoney(amount: string, locale: Locale): string {
  return locale.money.format(amount as Intl.StringNumericLiteral);
}

export const money: PropertyType<string> = {
  ...decimal,
  name: 'money',
  widget: 'money',
  parse: (text, { locale }) => parseMoney(text, locale),
  format: (value, { locale }) => formatMoney(value, locale),
};
