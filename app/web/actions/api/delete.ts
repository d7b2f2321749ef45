import { BlockedError } from '../../../model/write/deleteRecord.js';
import type { ActionContext } from '../../ActionContext.js';
import { lockRecord } from '../../api/entityTag.js';
import { refuseParameters } from '../../api/parseShape.js';
import { HttpError } from '../../HttpError.js';

export default async function remove(context: ActionContext): Promise<string> {
  const { manager } = context.mapping('delete');
  refuseParameters(context.query);
  try {
    await context.database.transaction(async () => manager.delete(await lockRecord(context)));
  } catch (error) {
    throw error instanceof BlockedError ? new HttpError(409, error.reason) : error;
  }
  context.reply.code(204);
  return '';
}
