import { BreadError } from '../messages/BreadError.js';

export interface LocaleOptions {
  /** A BCP 47 tag. Default: en-US. */
  locale?: string | undefined;
  /** An ISO 4217 code. Default: USD. */
  currency?: string | undefined;
  /** An IANA name, in which instants are shown and typed. Default: UTC. */
  timeZone?: string | undefined;
}

function check(option: string, value: string | undefined, example: string, attempt: () => unknown): void {
  try {
    if (value !== undefined) attempt();
  } catch {
    throw new BreadError(`"${value}" is not a ${option}. Give one such as ${example}.`);
  }
}

/** The conventions by which values are shown and typed. Formatters are slow to make, so each is made once, on use. */
export class Locale {
  readonly tag: string;
  readonly currency: string;
  readonly timeZone: string;
  readonly #numbers = new Map<Intl.NumberFormatOptions, Intl.NumberFormat>();
  readonly #dates = new Map<Intl.DateTimeFormatOptions, Intl.DateTimeFormat>();
  #money: Intl.NumberFormat | undefined;
  #marks: { decimal: string; group: string } | undefined;

  constructor({ locale, currency, timeZone }: LocaleOptions = {}) {
    check('locale', locale, 'en-GB or fr', () => new Intl.Locale(locale ?? ''));
    check('currency', currency, 'EUR', () => new Intl.NumberFormat('en', { style: 'currency', currency }));
    check('time zone', timeZone, 'Europe/Paris', () => new Intl.DateTimeFormat('en', { timeZone }));
    this.tag = locale ?? 'en-US';
    this.currency = currency?.toUpperCase() ?? 'USD';
    this.timeZone = timeZone ?? 'UTC';
  }

  /** The same currency and time zone with a decimal point, for text that a program wrote. */
  plain(): Locale {
    return new Locale({ currency: this.currency, timeZone: this.timeZone });
  }

  /** `options` is the cache's key, so it must be a constant. */
  numbers(options: Intl.NumberFormatOptions): Intl.NumberFormat {
    let format = this.#numbers.get(options);
    if (!format) {
      format = new Intl.NumberFormat(this.tag, { numberingSystem: 'latn', ...options });
      this.#numbers.set(options, format);
    }
    return format;
  }

  /** Formats in the locale's time zone, unless `options`, a constant, names another. */
  dates(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
    let format = this.#dates.get(options);
    if (!format) {
      format = new Intl.DateTimeFormat(this.tag, { timeZone: this.timeZone, ...options });
      this.#dates.set(options, format);
    }
    return format;
  }

  /** Shows every decimal place that a value has, so that nothing looks rounder than it is. */
  get money(): Intl.NumberFormat {
    this.#money ??= this.numbers({ style: 'currency', currency: this.currency, maximumFractionDigits: 20 });
    return this.#money;
  }

  get currencySign(): string {
    return this.money.formatToParts(1).find((part) => part.type === 'currency')?.value ?? this.currency;
  }

  /** The currency's decimal places: 2 for dollars, 0 for yen. */
  get currencyDigits(): number {
    return this.money.resolvedOptions().minimumFractionDigits ?? 2;
  }

  get marks(): { decimal: string; group: string } {
    if (!this.#marks) {
      const parts = this.numbers({}).formatToParts(1234567.5);
      const mark = (type: string): string => parts.find((part) => part.type === type)?.value ?? '';
      this.#marks = { decimal: mark('decimal'), group: mark('group') };
    }
    return this.#marks;
  }
}
