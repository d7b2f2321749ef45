import { msg } from '../../../messages/Message.js';
import type { ActionContext } from '../../ActionContext.js';
import { HttpError } from '../../HttpError.js';

/** PUT is what many clients try first, and a 404 would tell them that the record is gone. */
export default function replace(context: ActionContext): never {
  context.mapping('edit');
  context.reply.header('allow', 'GET, HEAD, PATCH, DELETE');
  throw new HttpError(405, msg('Change a record with PATCH.'));
}
