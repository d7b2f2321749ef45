import {
  ConstraintError,
  DatabaseError,
  PrivilegeError,
  SchemaError,
  TimeLimitError,
  UnavailableError,
} from '../db/errors.js';
import { BreadError } from '../messages/BreadError.js';
import { type Message, msg } from '../messages/Message.js';
import {
  BrokenTableError,
  ConflictError,
  ForbiddenError,
  NotFoundError,
  QueryError,
  ValidationError,
} from '../model/errors.js';
import { HttpError } from './HttpError.js';

/** An error as a response tells it. */
export interface Problem {
  status: number;
  title: Message;
  detail: Message;
  advice?: Message | null;
  fields?: ValidationError['problems'];
}

const TITLES: Record<number, Message> = {
  401: msg('Not signed in'),
  403: msg('Not allowed'),
  404: msg('Not found'),
  409: msg('Changed by someone else'),
  413: msg('Too large'),
  422: msg('Nothing was changed'),
  500: msg('Something went wrong'),
  503: msg('The database is not available'),
};

function problem(status: number, detail: Message, advice?: Message): Problem {
  return { status, title: TITLES[status] ?? msg('This request cannot be answered'), detail, advice };
}

export function describeError(error: unknown): Problem {
  if (!(error instanceof BreadError)) return problem(500, msg('The details are in the server’s log.'));
  const { reason } = error;
  if (error instanceof HttpError) return problem(error.status, reason);
  if (error instanceof QueryError) return problem(400, reason);
  if (error instanceof ForbiddenError) return problem(403, reason);
  if (error instanceof NotFoundError) return problem(404, reason);
  if (error instanceof ConflictError) return problem(409, reason);
  if (error instanceof ValidationError) return { ...problem(422, reason), fields: error.problems };
  if (error instanceof BrokenTableError) return { status: 500, title: msg('This table has a problem'), detail: reason };
  if (error instanceof TimeLimitError) {
    const advice = error.advice ?? msg('Narrow the list with a filter, or add an index to the database.');
    return { status: 503, title: msg('This took too long'), detail: reason, advice };
  }
  if (error instanceof UnavailableError) return problem(503, reason, msg('Try again in a moment.'));
  if (error instanceof PrivilegeError) {
    return problem(403, reason, msg('The account that this site uses in the database lacks the privilege.'));
  }
  if (error instanceof SchemaError) {
    return problem(500, reason, msg('The table no longer fits its description. Run "bread-admin check".'));
  }
  if (error instanceof DatabaseError && !(error instanceof ConstraintError)) return problem(500, reason);
  return problem(422, reason);
}
