import type { Urls } from '../Urls.js';

/** A name, a hex code or a function of numbers: nothing that could end a rule or fetch an address. */
const PLAIN = String.raw`(#[\da-f]{3,8}|[a-z]{3,20}|(rgba?|hsla?|hwb|(ok)?lab|(ok)?lch)\([\d .,%/a-z-]{1,60}\))`;
const COLOR = new RegExp(String.raw`^(${PLAIN}|light-dark\(${PLAIN}, ?${PLAIN}\))$`, 'i');
const MAX_COLORS = 100;

/**
 * The colours of one page's rows. The Content-Security-Policy allows no inline style, so rows get classes, and the
 * page links to a stylesheet whose address lists the colours.
 */
export class RowColors {
  readonly #used = { fg: [] as string[], bg: [] as string[] };

  classes(foreground: string | null | undefined, background: string | null | undefined): string {
    if (!foreground && !background) return '';
    return `${this.#className('fg', foreground)} ${this.#className('bg', background)}`.trim();
  }

  /** The stylesheet's address, if any row has a colour. */
  stylesheets(urls: Urls): string[] {
    const pairs = Object.entries(this.#used).flatMap(([kind, colors]) =>
      colors.map((color): [string, string] => [kind, color]),
    );
    return pairs.length > 0 ? [urls.to('/colors.css', new URLSearchParams(pairs))] : [];
  }

  #className(kind: 'fg' | 'bg', color: string | null | undefined): string {
    if (!color || !COLOR.test(color)) return '';
    const used = this.#used[kind];
    if (!used.includes(color) && used.length < MAX_COLORS) used.push(color);
    return `${kind} ${kind}-${used.indexOf(color)}`;
  }
}

export function colorRules(query: URLSearchParams): string {
  const rules = (kind: string): string[] =>
    query
      .getAll(kind)
      .slice(0, MAX_COLORS)
      .map((color, index) => (COLOR.test(color) ? `.${kind}-${index}{--${kind}:${color}}` : ''));
  return [...rules('fg'), ...rules('bg')].join('\n');
}
