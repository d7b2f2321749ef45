import { setTimeout } from 'node:timers/promises';
import { recordChange } from '../../history/recordChange.js';
import { importFile } from '../../transfer/import/importFile.js';
import type { ActionContext } from '../ActionContext.js';
import { describeError } from '../describeError.js';
import type { ImportChoices } from './ImportChoices.js';
import { problemRows } from './previewView.js';
import type { ImportStatus, UploadedFile } from './UploadedFile.js';

/** How long the request waits for the import, before it answers with the page that shows its progress. */
const WAIT = 1500;
/** Reading is the quicker of an import's two passes. */
const READING_SHARE = 0.2;

async function run(
  context: ActionContext,
  file: UploadedFile,
  choices: ImportChoices,
  onShare: (share: number) => void,
): Promise<ImportStatus> {
  const { t } = context;
  const mapping = context.mapping();
  let change: string | null = null;
  try {
    const report = await importFile(mapping, file.path, {
      ...choices.toOptions(mapping),
      name: file.name,
      maxBytes: context.site.maxUpload,
      async transaction(work) {
        ({ change } = await recordChange(context.database, work));
      },
      onProgress: ({ stage, share }) =>
        onShare(stage === 'reading' ? share * READING_SHARE : READING_SHARE + share * (1 - READING_SHARE)),
    });
    if (!report.committed) return { state: 'failed', problems: problemRows(report, t), choices: choices.entries };
    const message = t('{added} added, {updated} updated, {unchanged} unchanged.', { ...report.counts });
    return { state: 'done', message, change };
  } catch (error) {
    const { status, detail } = describeError(error);
    if (status === 500) context.request.log.error({ err: error }, 'An import failed');
    const problems = [{ line: null, column: null, value: null, reason: t(detail) }];
    return { state: 'failed', problems, choices: choices.entries };
  }
}

async function runAndReport(context: ActionContext, file: UploadedFile, choices: ImportChoices): Promise<void> {
  let share = 0;
  let saving = Promise.resolve();
  const save = (status: ImportStatus): void => {
    saving = saving
      .then(() => file.setStatus(status))
      .catch((error: unknown) =>
        context.request.log.error({ err: error }, 'The status of an import could not be saved'),
      );
  };
  const timer = setInterval(() => save({ state: 'running', share }), 1000);
  const status = await run(context, file, choices, (now) => {
    share = now;
  });
  clearInterval(timer);
  save(status);
  await saving;
}

/** Starts the import unless it has been started already. A long one goes on after this has returned. */
export async function startImport(context: ActionContext, file: UploadedFile, choices: ImportChoices): Promise<void> {
  if (!(await file.claim())) return;
  const running = context.site.background.track(runAndReport(context, file, choices));
  await Promise.race([running, setTimeout(WAIT, null, { ref: false })]);
}
