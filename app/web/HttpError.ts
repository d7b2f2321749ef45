import { BreadError } from '../messages/BreadError.js';
import type { Message } from '../messages/Message.js';

/** Thrown by an action to answer with an error page, or with problem details under /api. */
export class HttpError extends BreadError {
  constructor(
    readonly status: number,
    reason: Message | string,
  ) {
    super(reason);
  }
}
