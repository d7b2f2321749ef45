import { msg, verbatim } from '../../messages/Message.js';
import type { Ask, Example, Spelling } from './Spelling.js';

export type Mark = 'point' | 'comma';

/** What the columns of one file know together. */
export interface FileMarks {
  /** The decimal marks that some number proves. */
  proven: Set<Mark>;
  /** JSON and comma-separated files come from programs and countries in which 1.234 is a fraction. */
  pointIsUsual: boolean;
}

const DIGITS = /[\d.,](?:[\d.,'’ ]*\d)?/;
const TWO_WAYS = /^[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN_WHOLE = /^-?\d+$/;

const markOf = (character: string | undefined): Mark => (character === ',' ? 'comma' : 'point');
const other = (mark: Mark): Mark => (mark === 'point' ? 'comma' : 'point');

/** With the minus in front, also where accountants write (12.50) or 12.50-. */
function signed(text: string): string {
  const plain = text.normalize('NFKC');
  const [, bracketed, trailing] = /^\((.*)\)$|^(.*\d)\s?[-−]$/.exec(plain) ?? [];
  return (bracketed ?? trailing) ? `-${bracketed ?? trailing}` : plain;
}

function provenMark(digits: string): Mark | undefined {
  const marks = digits.match(/[.,]/g);
  if (!marks || !/\d/.test(digits)) return undefined;
  const last = markOf(marks.at(-1));
  if (marks.length === 1 || marks[0] !== marks.at(-1)) return last;
  return /[.,]\d{3}$/.test(digits) ? other(last) : undefined;
}

/** Only a number such as 1,234 or 1.234 reads two ways. The column's other numbers settle it, or the user does. */
export class NumberSpelling implements Spelling {
  readonly #proven = new Set<Mark>();
  readonly #open = new Map<Mark, Example>();
  #decimal: Mark | undefined;

  /** `whole` says that the column takes no fractions. */
  constructor(
    private readonly file: FileMarks,
    private readonly whole: boolean,
  ) {}

  observe(text: string, line: number): void {
    if (PLAIN_WHOLE.test(text)) return;
    const plain = text.normalize('NFKC');
    const digits = DIGITS.exec(plain)?.[0] ?? '';
    if (TWO_WAYS.test(digits) && !/\de[-+]?\d/i.test(plain)) {
      const mark = markOf(digits.at(-4));
      if (!this.#open.has(mark)) this.#open.set(mark, { value: digits, line });
      return;
    }
    const mark = provenMark(digits);
    if (!mark) return;
    this.#proven.add(mark);
    this.file.proven.add(mark);
  }

  settle(ask: Ask): void {
    const example = this.#open.get('comma') ?? this.#open.get('point');
    if (!example) return;
    const [proven, conflicting] = this.#proven;
    const reading = (mark: Mark): string => this.#read(example.value, mark);
    const answer = ask({
      topic: 'decimal',
      text: msg('Is “{value}” on line {line} a whole number or a fraction?', { ...example }),
      choices: [
        {
          value: 'point',
          label: msg('{number} (the decimal mark is a point)', { number: verbatim(reading('point')) }),
        },
        {
          value: 'comma',
          label: msg('{number} (the decimal mark is a comma)', { number: verbatim(reading('comma')) }),
        },
      ],
      answer: conflicting ? undefined : (proven ?? this.#evident()),
    });
    this.#decimal = answer === 'comma' ? 'comma' : 'point';
  }

  rewrite(text: string): string {
    if (PLAIN_WHOLE.test(text)) return text;
    const plain = signed(text);
    if (/^[-+]?\d+,\d+e[-+]?\d+$/i.test(plain)) return plain.replace(',', '.');
    if (/\de[-+]?\d/i.test(plain)) return plain;
    return plain.replace(DIGITS, (digits) => (TWO_WAYS.test(digits) ? this.#read(digits, this.#decimal) : digits));
  }

  #read(digits: string, decimal: Mark = 'point'): string {
    return digits.replace(/[.,]/, markOf(digits.at(-4)) === decimal ? '.' : '');
  }

  /** The mark where the column's type and the rest of the file leave only one sensible reading. */
  #evident(): Mark | undefined {
    const [written, both] = this.#open.keys();
    if (!written || both) return undefined;
    const { proven, pointIsUsual } = this.file;
    if (this.whole) return proven.has(other(written)) && !proven.has(written) ? other(written) : undefined;
    return written === 'point' && pointIsUsual && !proven.has('comma') ? 'point' : undefined;
  }
}
