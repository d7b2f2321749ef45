export type MessageValues = Readonly<Record<string, string | number | Message>>;

/**
 * Interface text that is not translated yet. The English text is its key in the catalogue. It may hold
 * `{placeholders}`, and a singular and a plural form parted by `|`, which the value `count` chooses between.
 */
export class Message {
  constructor(
    readonly text: string,
    readonly values: MessageValues = {},
  ) {}

  toString(): string {
    return english(this);
  }
}

export function msg(text: string, values?: MessageValues): Message {
  return new Message(text, values);
}

/** Wraps words that are not ours to translate, such as a hook's or the database's own. */
export function verbatim(text: string): Message {
  return new Message('{text}', { text });
}

export type Catalogue = Readonly<Record<string, string>>;
export type Translate = (text: string | Message, values?: MessageValues) => string;

export function createTranslator(locale: string, catalogue: Catalogue): Translate {
  const entries = new Map(Object.entries(catalogue));
  let plurals: Intl.PluralRules | undefined;
  let numbers: Intl.NumberFormat | undefined;

  function translate(text: string | Message, values?: MessageValues): string {
    if (text instanceof Message) return translate(text.text, text.values);
    let pattern = entries.get(text) ?? text;
    if (!values) return pattern;
    if (typeof values.count === 'number' && pattern.includes('|')) {
      plurals ??= new Intl.PluralRules(locale);
      pattern = pattern.split('|')[plurals.select(values.count) === 'one' ? 0 : 1] ?? pattern;
    }
    return pattern.replace(/\{(\w+)\}/g, (whole, name: string) => {
      const value = values[name];
      if (typeof value !== 'number') return value instanceof Message ? translate(value) : (value ?? whole);
      numbers ??= new Intl.NumberFormat(locale);
      return numbers.format(value);
    });
  }
  return translate;
}

const english = createTranslator('en', {});
