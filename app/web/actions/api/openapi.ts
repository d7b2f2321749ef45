import type { ActionContext } from '../../ActionContext.js';
import { answer } from '../../api/answer.js';
import { openApiDocument } from '../../api/openApiDocument.js';

export default function openapi(context: ActionContext): string {
  return answer(context, { body: JSON.stringify(openApiDocument(context)) });
}
