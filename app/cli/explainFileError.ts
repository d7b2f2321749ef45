import { BreadError } from '../messages/BreadError.js';

/** The operating system's refusal as one line. Any other error is given back as it is. */
export function explainFileError(error: unknown, doing: string): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const cause = /^E[A-Z]+: ([^,]+)/.exec(error.message)?.[1] ?? error.message;
  return new BreadError(`Cannot ${doing}: ${cause}.`, { cause: error });
}
