import { type Message, verbatim } from './Message.js';

/** An error whose words are fit to show to whoever caused it. Any other error is logged and not shown. */
export class BreadError extends Error {
  readonly reason: Message;

  constructor(reason: Message | string, options?: ErrorOptions) {
    super(String(reason), options);
    this.name = new.target.name;
    this.reason = typeof reason === 'string' ? verbatim(reason) : reason;
  }
}
