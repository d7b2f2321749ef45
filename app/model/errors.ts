import { BreadError } from '../messages/BreadError.js';
import { Message, msg, verbatim } from '../messages/Message.js';
import type { BreadModel } from './BreadModel.js';

export interface Problem {
  /** Null where it is about the whole record. */
  property: string | null;
  message: Message;
}

type Words = string | Message;

function toProblems(given: Words | Problem[] | Readonly<Record<string, Words>>): Problem[] {
  const toMessage = (words: Words): Message => (typeof words === 'string' ? verbatim(words) : words);
  if (Array.isArray(given)) return given;
  if (typeof given === 'string' || given instanceof Message) return [{ property: null, message: toMessage(given) }];
  return Object.entries(given).map(([property, words]) => ({ property, message: toMessage(words) }));
}

/** A write was refused for its values. A hook throws one, with a message or a message per property, to refuse too. */
export class ValidationError extends BreadError {
  readonly problems: Problem[];
  /** The record that was refused, which tells one record of a graph from another. */
  record: BreadModel | null = null;
  /** Which of the rows given to `addMany` it was. */
  index: number | null = null;

  constructor(given: Words | Problem[] | Readonly<Record<string, Words>>, options?: ErrorOptions) {
    const problems = toProblems(given);
    const [first] = problems;
    const all = problems.map(({ property, message }) => `${property === null ? '' : `${property}: `}${message}`);
    super(problems.length === 1 && first?.property === null ? first.message : all.join(' '), options);
    this.problems = problems;
  }
}

/** Someone else has changed the same properties since the record was loaded. `current` is the row as it is now. */
export class ConflictError extends BreadError {
  constructor(
    readonly current: BreadModel,
    readonly properties: string[],
  ) {
    super(msg('Someone else has changed {names} in the meantime.', { names: properties.join(', ') }));
  }
}

export class NotFoundError extends BreadError {}

export class ForbiddenError extends BreadError {}

/** A list was asked for by a name, an operator, a value or a cursor that it does not have. */
export class QueryError extends BreadError {}

/** A table cannot be used as it stands: a broken view, or a manager that no longer fits the schema. */
export class BrokenTableError extends BreadError {}

export class DeclarationError extends BreadError {
  constructor(readonly mistakes: string[]) {
    const count = mistakes.length === 1 ? '1 mistake' : `${mistakes.length} mistakes`;
    super(`The declarations have ${count}:\n${mistakes.map((mistake) => `  ${mistake}`).join('\n')}`);
  }
}

export function hiddenError(name: string): ForbiddenError {
  return new ForbiddenError(msg('You are not allowed to see “{name}”.', { name }));
}

export function goneError(): NotFoundError {
  return new NotFoundError(msg('This record is not there. It may have been deleted.'));
}
