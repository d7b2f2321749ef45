import { msg } from '../../messages/Message.js';
import { importFile } from '../../transfer/import/importFile.js';
import { formatSize } from '../../types/blob.js';
import type { ActionContext, ActionResult } from '../ActionContext.js';
import { ImportChoices } from '../import/ImportChoices.js';
import { EXPIRED, importPage, ownerOf, redirectFor, renderUpload } from '../import/importPages.js';
import { previewView } from '../import/previewView.js';
import { startImport } from '../import/startImport.js';
import { UploadedFile } from '../import/UploadedFile.js';

/** Previews a file, or imports it. It is imported only with the very choices that were last previewed. */
export default async function importRows(context: ActionContext): Promise<ActionResult> {
  const { form, site, database, t } = context;
  const mapping = context.mapping('import');
  const choices = new ImportChoices(form);
  const token = form.get('_bread_upload');
  const sent = context.body.files.get('_bread_file');
  if (sent?.tooLarge) {
    const limit = formatSize(site.maxUpload, database.locale);
    const reason = msg('The file is larger than the limit of {limit}. Split it, or use the import command.', { limit });
    return renderUpload(context, choices, reason, 413);
  }

  const earlier = await UploadedFile.find(ownerOf(context), token);
  const status = await earlier?.status();
  const started = status && status.state !== 'failed';
  if (earlier && started && !sent) return redirectFor(context, earlier, status);
  if (sent && !started) await earlier?.discard();
  const file = sent ? await UploadedFile.save(ownerOf(context), sent.filename, sent.content) : earlier;
  if (!file) return renderUpload(context, choices, token ? EXPIRED : msg('Choose a file.'), 422);

  const commit = form.has('_bread_commit');
  if (commit && !sent && form.get('_bread_previewed') === choices.fingerprint) {
    await startImport(context, file, choices);
    return redirectFor(context, file, await file.status());
  }

  const options = { ...choices.toOptions(mapping), name: file.name, maxBytes: site.maxUpload, dryRun: true };
  const report = await importFile(mapping, file.path, options);
  const page = { ...importPage(context, file), ...previewView(mapping, report, choices, t), changed: commit };
  return context.render('pages/importPreview', page, report.problems.length > 0 ? 422 : 200);
}
