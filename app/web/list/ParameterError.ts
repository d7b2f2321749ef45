import { type Message, msg } from '../../messages/Message.js';
import { QueryError } from '../../model/errors.js';
import { ValueError } from '../../types/PropertyType.js';

export class ParameterError extends QueryError {
  constructor(
    readonly parameter: string,
    cause: Message,
  ) {
    super(msg('The parameter “{name}” cannot be used. {cause}', { name: parameter.slice(0, 100), cause }));
  }

  /** Puts the parameter's name to an error about its value. Any other error is given back as it is. */
  static about(parameter: string, error: unknown): unknown {
    const aboutValue = error instanceof ValueError || error instanceof QueryError;
    return aboutValue ? new ParameterError(parameter, error.reason) : error;
  }
}
