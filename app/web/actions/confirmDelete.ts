import type { ActionContext } from '../ActionContext.js';
import { renderDelete } from '../record/renderDelete.js';

export default function confirmDelete(context: ActionContext): Promise<string> {
  return renderDelete(context);
}
