import type { Question } from '../Question.js';

/** Puts a question about the column, with the file's own answer if it has one. The user's answer wins over that. */
export type Ask = (question: Omit<Question, 'column'>) => string | undefined;

export interface Example {
  value: string;
  line: number;
}

/** How one column writes its values. It sees them all before it reads any, and keeps only a few examples. */
export interface Spelling {
  observe(text: string, line: number): void;
  settle(ask: Ask): void;
  /** The text in the one spelling that its type is sure to read right. Text that makes no sense is left alone. */
  rewrite(text: string): string;
}
