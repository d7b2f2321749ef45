import type { Message } from '../../messages/Message.js';
import type { Question } from '../Question.js';
import type { Source, SourceOptions } from '../Source.js';
import type { ReadOptions } from '../values/ColumnReader.js';

export interface Progress {
  stage: 'reading' | 'writing';
  /** From 0 to 1. */
  share: number;
}

export interface ImportOptions extends Omit<SourceOptions, 'isKnown'>, ReadOptions {
  /** A property for a heading, in place of the one it would match. The empty string leaves the column out. */
  map?: ReadonlyMap<string, string> | undefined;
  /** The properties by which a row is matched with a stored one to update. Without any, every row is added. */
  match?: readonly string[] | undefined;
  skipLines?: readonly number[] | undefined;
  /** Does all the same, and then rolls it back. */
  dryRun?: boolean | undefined;
  /** Runs the writes in a transaction, for a caller that wants to learn of their change. */
  transaction?: (work: () => Promise<void>) => Promise<void>;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface ImportProblem {
  /** Null where it is about the whole file. */
  line: number | null;
  column: string | null;
  value: string | null;
  reason: Message;
}

export interface ColumnReport {
  heading: string;
  /** Null for a column that is left out. */
  property: string | null;
  example: string;
}

export type Outcome = 'added' | 'updated' | 'unchanged';

/** One of the first rows, as it was understood. It has a cell for each column that is not left out. */
export interface SampleRow {
  line: number;
  outcome: Outcome;
  cells: { text: string | null; changed: boolean }[];
}

/** What an import did or, unless it is `committed`, would do. */
export class ImportReport {
  /** Null while a question keeps the file from being read at all. */
  source: Source | null = null;
  columns: ColumnReport[] = [];
  /** What was inferred or left out, which the user has to be told. */
  notes: Message[] = [];
  questions: Question[] = [];
  problems: ImportProblem[] = [];
  samples: SampleRow[] = [];
  /** Null until every question is answered and the columns make sense. */
  counts: Record<Outcome | 'failed', number> | null = null;
  /** Whether there were so many errors that the rest of the file was not checked. */
  cutShort = false;
  committed = false;

  get openQuestions(): Question[] {
    return this.questions.filter((question) => question.answer === undefined);
  }

  get ok(): boolean {
    return this.problems.length === 0 && this.openQuestions.length === 0;
  }

  refuse(reason: Message, column: string | null = null): void {
    this.problems.push({ line: null, column, value: null, reason });
  }
}

/** As much of a value as a message or a preview shows. */
export function clip(text: string): string {
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}
