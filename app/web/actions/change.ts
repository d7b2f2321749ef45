import type { ActionContext } from '../ActionContext.js';
import { renderChange } from '../history/renderChange.js';

export default function change(context: ActionContext): Promise<string> {
  return renderChange(context);
}
