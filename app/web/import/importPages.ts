import { type Message, msg } from '../../messages/Message.js';
import { importTargets } from '../../transfer/import/importTargets.js';
import { formatSize } from '../../types/blob.js';
import type { ActionContext, Page } from '../ActionContext.js';
import type { ImportChoices } from './ImportChoices.js';
import { matchControl } from './previewView.js';
import type { ImportStatus, Owner, UploadedFile } from './UploadedFile.js';

export const EXPIRED = msg('The uploaded file is no longer there. Choose it again.');

export function ownerOf(context: ActionContext): Owner {
  return { model: context.mapping('import').name, user: context.user?.name ?? null };
}

/** What every step's page has. */
export function importPage(context: ActionContext, file?: UploadedFile): Page {
  const { t, urls } = context;
  const { name, pluralLabel } = context.mapping();
  return {
    title: t('Import into {model}', { model: pluralLabel }),
    crumb: t('Import'),
    styles: [urls.asset('import.css')],
    action: urls.table(name, 'import'),
    listUrl: urls.browse(name),
    file: file && { name: file.name, token: file.token },
  };
}

/** The first step. It keeps the choices that were made for a file that has to be uploaded again. */
export function renderUpload(
  context: ActionContext,
  choices: ImportChoices,
  error?: Message,
  status = 200,
): Promise<string> {
  const { t, site, database } = context;
  const mapping = context.mapping();
  const fields = importTargets(mapping).filter(({ writable, lookUpBy }) => writable && !lookUpBy);
  return context.render(
    'pages/importUpload',
    {
      ...importPage(context),
      error: error && t(error),
      limit: formatSize(site.maxUpload, database.locale),
      match: matchControl(mapping, choices, t),
      kept: choices.entries.filter(([name]) => name !== 'match'),
      fields: fields.map(({ name, field }) => ({ name, required: !field.nullable && !field.hasDefault })),
    },
    status,
  );
}

/** An import that is done leads to the list, with its Undo. Any other has a page of its own. */
export function redirectFor(context: ActionContext, file: UploadedFile, status: ImportStatus | null): string {
  const { name } = context.mapping();
  if (status?.state === 'done')
    return context.redirect(context.urls.browse(name), status.message, { undo: status.change });
  return context.redirect(context.urls.table(name, 'import', { _bread_upload: file.token }));
}
