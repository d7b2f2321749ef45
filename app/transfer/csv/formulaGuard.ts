// A spreadsheet runs a CSV field that starts like a formula, quoted or not. An apostrophe before it keeps it text.
// Text that already has apostrophes there gets one more, so that taking one off always gives the original.

const FORMULA = /^'*(?:[\t\r\n]|\s*[-=+@＝＋－＠])/;

export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
}
