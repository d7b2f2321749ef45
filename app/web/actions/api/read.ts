import type { ActionContext } from '../../ActionContext.js';
import { answer, recordAnswer } from '../../api/answer.js';
import { parseShape } from '../../api/parseShape.js';

export default async function read(context: ActionContext): Promise<string> {
  const shape = await parseShape(context.mapping(), context.query);
  return answer(context, await recordAnswer(context, await context.record(), shape));
}
