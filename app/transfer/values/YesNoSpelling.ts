import { msg } from '../../messages/Message.js';
import type { Ask, Example, Spelling } from './Spelling.js';

// -1 is how Access and Visual Basic write true. The words include those of spreadsheets in other languages.
const YES =
  /^(-?1([.,]0+)?|t|true|y|yes|on|checked|oui|vrai|ja|j|wahr|waar|s[ií]|sì|sim|verdadero|verdadeiro|vero|да|истина|[✓✔☑✅]\ufe0f?)$/iu;
const NO =
  /^(0([.,]0+)?|f|false|n|no|off|unchecked|non|faux|nein|falsch|nee|onwaar|não|nao|falso|nej|нет|ложь|[✗✘☐❌]\ufe0f?)$/iu;

/** Every spelling of yes and no is clear but one: an x ticks a box for some, and crosses it out for others. */
export class YesNoSpelling implements Spelling {
  #cross: Example | undefined;
  #crossMeans = 'x';

  observe(value: string, line: number): void {
    if (value === 'x' || value === 'X') this.#cross ??= { value, line };
  }

  settle(ask: Ask): void {
    if (!this.#cross) return;
    const choices = [
      { value: 'yes', label: msg('Yes') },
      { value: 'no', label: msg('No') },
    ];
    const text = msg('Does “{value}” on line {line} mean yes or no?', { ...this.#cross });
    this.#crossMeans = ask({ topic: 'x-means', text, choices }) ?? 'x';
  }

  rewrite(text: string): string {
    if (text === 'x' || text === 'X') return this.#crossMeans;
    if (YES.test(text)) return 'true';
    return NO.test(text) ? 'false' : text;
  }
}
