import { BreadError } from '../messages/BreadError.js';
import type { Message } from '../messages/Message.js';

/** What a file can leave open. Each is also an option of the `import` command. */
export type Topic = 'encoding' | 'sheet' | 'totals' | 'decimal' | 'date-order' | 'century' | 'date-numbers' | 'x-means';

/** Something that the file does not settle, and that is therefore never guessed. */
export interface Question {
  topic: Topic;
  /** The heading of the column that it is about, if it is about one. */
  column?: string;
  text: Message;
  choices: { value: string; label: Message }[];
  /** The choice that was made, if one was. */
  answer?: string | undefined;
}

/** Answers by `answerKey`. One that names no column holds for every column. */
export type Answers = ReadonlyMap<string, string>;

export function answerKey(topic: string, column?: string): string {
  return column === undefined ? topic : `${topic}:${column}`;
}

export function splitAnswerKey(key: string): [topic: string, column?: string] {
  const at = key.indexOf(':');
  return at < 0 ? [key] : [key.slice(0, at), key.slice(at + 1)];
}

/** Reading cannot even start until the question is answered. */
export class OpenQuestion extends BreadError {
  constructor(readonly question: Question) {
    super(question.text);
  }
}
