import type { ActionContext } from '../ActionContext.js';
import { BulkRequest } from '../bulk/BulkRequest.js';
import { renderBulk } from '../bulk/renderBulk.js';

export default async function confirmBulk(context: ActionContext): Promise<string> {
  return renderBulk(context, await BulkRequest.of(context));
}
