import { ConstraintError } from '../../db/errors.js';
import { accessTo } from '../../model/Access.js';
import { ValidationError } from '../../model/errors.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { FileError } from '../limits.js';
import { OpenQuestion } from '../Question.js';
import { type ImportOptions, ImportReport } from './ImportReport.js';
import { type Plan, planImport } from './planImport.js';
import { RowWriter } from './RowWriter.js';

class Rollback extends Error {}

async function writeRows(mapping: Mapping, plan: Plan, options: ImportOptions, report: ImportReport): Promise<void> {
  const writer = new RowWriter(mapping, plan, report);
  for await (const rows of plan.source.rows((share) => options.onProgress?.({ stage: 'writing', share }))) {
    await writer.write(rows.filter(plan.isWanted));
    if (report.cutShort) break;
  }
  await writer.finish();
  if (options.dryRun || !report.ok) throw new Rollback();
}

/**
 * Imports a file through the model's manager, in one transaction that any error rolls back. A dry run is that same
 * transaction, so it finds all that the database and the hooks would refuse. What is wrong with the file is reported,
 * not thrown.
 */
export async function importFile(mapping: Mapping, path: string, options: ImportOptions = {}): Promise<ImportReport> {
  accessTo(mapping).require('import');
  const report = new ImportReport();
  try {
    const plan = await planImport(mapping, path, options, report);
    if (!report.ok) return report;
    const work = (): Promise<void> => writeRows(mapping, plan, options, report);
    await (options.transaction ? options.transaction(work) : mapping.database.transaction(work));
    report.committed = true;
  } catch (error) {
    // A deferred constraint is checked only at the commit, where no row can be named.
    const refused = error instanceof FileError || error instanceof ConstraintError || error instanceof ValidationError;
    if (refused) report.refuse(error.reason);
    else if (error instanceof OpenQuestion) report.questions.push(error.question);
    else if (!(error instanceof Rollback)) throw error;
  }
  return report;
}
