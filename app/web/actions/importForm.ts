import type { ActionContext, ActionResult } from '../ActionContext.js';
import { ImportChoices } from '../import/ImportChoices.js';
import { EXPIRED, importPage, ownerOf, redirectFor, renderUpload } from '../import/importPages.js';
import { UploadedFile } from '../import/UploadedFile.js';

/** The form that takes a file or, with `_bread_upload`, how that file's import is going. */
export default async function importForm(context: ActionContext): Promise<ActionResult> {
  const token = context.query.get('_bread_upload');
  const file = await UploadedFile.find(ownerOf(context), token);
  if (!file) return renderUpload(context, new ImportChoices([]), token ? EXPIRED : undefined, token ? 404 : 200);

  const status = (await file.status()) ?? { state: 'lost' };
  if (status.state === 'done') return redirectFor(context, file, status);
  if (status.state === 'running') context.reply.header('refresh', '1');
  return context.render('pages/importStatus', { ...importPage(context, file), status });
}
