import { BreadError } from '../messages/BreadError.js';
import { type Message, msg } from '../messages/Message.js';

/** The database refused a statement. The message is the engine's own, and `cause` is the driver's error. */
export class DatabaseError extends BreadError {}

export interface Violation {
  /** `value` is a value that its column cannot hold, and `rule` is a refusal raised by a trigger. */
  kind: 'unique' | 'notNull' | 'check' | 'foreignKey' | 'value' | 'rule';
  table?: string;
  columns?: string[];
  /** The constraint's name or, for an unnamed CHECK, its expression. */
  constraint?: string;
}

export class ConstraintError extends DatabaseError {
  constructor(
    message: string,
    readonly violation: Violation,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The database cannot take the statement now, but may later: it is locked, full, read-only or down. */
export class UnavailableError extends DatabaseError {}

export function lockedError(cause?: unknown): UnavailableError {
  return new UnavailableError(msg('The database is locked by another write. Try again in a moment.'), { cause });
}

export function rolledBackError(): DatabaseError {
  return new DatabaseError('The transaction was rolled back by an earlier error.');
}

export function leftOpenError(): DatabaseError {
  return new DatabaseError('This SQL left a transaction open, which was rolled back. Use transaction(callback).');
}

/** The database's own account may not read or write the table. */
export class PrivilegeError extends DatabaseError {}

/** A statement names a table or a column that is not there. */
export class SchemaError extends DatabaseError {}

export class TimeLimitError extends DatabaseError {
  /** What would make the statement quick, where the code that built it knows. */
  advice: Message | null = null;

  constructor(milliseconds: number) {
    super(msg('The query was stopped after {seconds} s.', { seconds: milliseconds / 1000 }));
  }
}
