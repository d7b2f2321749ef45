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

/** Intl is slow, and pages keep asking it about the same few numbers. */
function remembering<T>(work: (number: number) => T): (number: number) => T {
  const known = new Map<number, T>();
  return (number) => {
    const result = known.get(number) ?? work(number);
    if (known.size >= 1000) known.clear();
    known.set(number, result);
    return result;
  };
}

export function createTranslator(locale: string, catalogue: Catalogue): Translate {
  const entries = new Map(Object.entries(catalogue));
  let plurals: Intl.PluralRules | undefined;
  let numbers: Intl.NumberFormat | undefined;
  const isOne = remembering((count) => {
    plurals ??= new Intl.PluralRules(locale);
    return plurals.select(count) === 'one';
  });
  const digits = remembering((number) => {
    numbers ??= new Intl.NumberFormat(locale);
    return numbers.format(number);
  });

  function translate(text: string | Message, values?: MessageValues): string {
    if (text instanceof Message) return translate(text.text, text.values);
    let pattern = entries.get(text) ?? text;
    if (!values) return pattern;
    if (typeof values.count === 'number' && pattern.includes('|')) {
      pattern = pattern.split('|')[isOne(values.count) ? 0 : 1] ?? pattern;
    }
    return pattern.replace(/\{(\w+)\}/g, (whole, name: string) => {
      const value = values[name];
      if (typeof value === 'number') return digits(value);
      return value instanceof Message ? translate(value) : (value ?? whole);
    });
  }
  return translate;
}

const english = createTranslator('en', {});
