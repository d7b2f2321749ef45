import { msg } from '../../messages/Message.js';
import { HttpError } from '../HttpError.js';

export default function notFound(): never {
  throw new HttpError(404, msg('There is no page at this address.'));
}
