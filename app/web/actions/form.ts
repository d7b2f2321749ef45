import type { ActionContext } from '../ActionContext.js';
import { RecordForm } from '../form/RecordForm.js';
import { renderForm } from '../form/renderForm.js';

/** Shows the Add, Edit or Copy form. */
export default async function form(context: ActionContext): Promise<string> {
  const recordForm = await RecordForm.open(context);
  await recordForm.load(context.query);
  return renderForm(context, recordForm, null);
}
