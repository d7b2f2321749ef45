import { decimal } from './decimal.js';
import type { Locale } from './Locale.js';
import type { PropertyType } from './PropertyType.js';

export function formatMoney(amount: string, locale: Locale): string {
  return locale.money.format(amount as Intl.StringNumericLiteral);
}

export const money: PropertyType<string> = {
  ...decimal,
  name: 'money',
  widget: 'money',
  format: (value, { locale }) => formatMoney(value, locale),
};
