import { msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { cellText, type FileRow } from '../Cell.js';
import { headingMatcher } from '../headingMatcher.js';
import { openSource } from '../openSource.js';
import type { Source } from '../Source.js';
import { ColumnReader } from '../values/ColumnReader.js';
import { inPlainLocale } from '../values/FileField.js';
import type { FileMarks } from '../values/NumberSpelling.js';
import { clip, type ImportOptions, type ImportReport } from './ImportReport.js';
import { importTargets, type Target } from './importTargets.js';
import { type FileColumn, mapAnswers, mapColumns, unnamed } from './mapColumns.js';
import { ParentFinder } from './ParentFinder.js';
import { asker, isTotals, settleColumns } from './questions.js';

/** A column that is imported, and what turns its cells into values. */
export interface PlannedColumn {
  index: number;
  heading: string;
  field: Field;
  reader: ColumnReader;
  /** For a foreign key. */
  parents: ParentFinder | null;
}

export interface Plan {
  source: Source;
  columns: PlannedColumn[];
  /** The columns by which rows are matched with stored ones. None where all are added. */
  match: PlannedColumn[];
  isWanted(row: FileRow): boolean;
}

function planColumn(column: FileColumn, target: Target, marks: FileMarks, options: ImportOptions): PlannedColumn {
  const { index, heading } = column;
  // A misfit is stored unchecked, which would be a way around the property's own rule.
  const keepMisfits = options.keepMisfits && !target.field.validate;
  const reader = new ColumnReader(inPlainLocale(target.field), marks, { tidy: options.tidy, keepMisfits });
  return { index, heading, field: target.field, reader, parents: ParentFinder.for(target, heading, reader) };
}

function matchColumns(
  mapping: Mapping,
  columns: PlannedColumn[],
  { match = [] }: ImportOptions,
  report: ImportReport,
): PlannedColumn[] {
  return match.flatMap((name) => {
    const field = accessTo(mapping).field(name);
    const column = columns.find((one) => one.field === field);
    if (column && field.sortable && field.type.kind !== 'json') return [column];
    const { label } = field;
    report.refuse(
      column
        ? msg('Rows cannot be matched by {label}.', { label })
        : msg('Rows are to be matched by {label}, but no column of the file holds it.', { label }),
    );
    return [];
  });
}

function noteLeftOut({ heading, leftOut }: FileColumn, report: ImportReport): void {
  if (leftOut === 'unknown')
    report.notes.push(msg('The column “{heading}” matches no property, and is left out.', { heading }));
  if (leftOut === 'readOnly')
    report.notes.push(msg('The column “{heading}” is read-only, and is left out.', { heading }));
  if (leftOut === 'keyGiven') {
    report.notes.push(
      msg('The column “{heading}” is left out, because another names the same related record.', { heading }),
    );
  }
}

/** Reads the whole file once, so that each column is decided from all its values. Gives each column's first value. */
async function survey(
  plan: Plan,
  options: ImportOptions,
): Promise<{ examples: (string | undefined)[]; last?: FileRow }> {
  const examples: (string | undefined)[] = [];
  let last: FileRow | undefined;
  let count = 0;
  for await (const batch of plan.source.rows((share) => options.onProgress?.({ stage: 'reading', share }))) {
    for (const row of batch.filter(plan.isWanted)) {
      const { cells, line } = row;
      for (let at = 0; at < cells.length; at++) examples[at] ||= cellText(cells[at]);
      for (const { index, reader, parents } of plan.columns) {
        reader.observe(cells[index], line);
        parents?.observe(cells[index]);
      }
      if (count++ > 0) last = row;
    }
  }
  return { examples, ...(last && { last }) };
}

/** Finds the file's layout and each column's property and spelling. What is left open or wrong goes into `report`. */
export async function planImport(
  mapping: Mapping,
  path: string,
  options: ImportOptions,
  report: ImportReport,
): Promise<Plan> {
  const targets = importTargets(mapping);
  const findTarget = headingMatcher(targets);
  const findMapped = headingMatcher([...(options.map?.keys() ?? [])].map((name) => ({ name, aliases: [] })));
  const isKnown = (heading: string): boolean => Boolean(findTarget(heading) ?? findMapped(heading));
  const source = await openSource(path, { ...options, isKnown });
  report.source = source;
  report.notes.push(...source.notes);

  const all = mapColumns(source.headings, targets, options, report);
  const pointIsUsual = source.delimiter === ',' || source.headerLine === undefined;
  const marks: FileMarks = { proven: new Set(), pointIsUsual };
  const columns = all.flatMap((column) => (column.target ? [planColumn(column, column.target, marks, options)] : []));
  const skipped = new Set(options.skipLines);
  // A program that quotes every field writes an empty row as "","". Only among text columns could that be data.
  const allText = columns.every(({ field }) => field.type.textual || field.type.kind === 'bytes');
  const plan: Plan = {
    source,
    columns,
    match: source.headings.length > 0 ? matchColumns(mapping, columns, options, report) : [],
    isWanted: ({ line, cells }) =>
      !skipped.has(line) && (allText || !source.delimiter || cells.some((cell) => cellText(cell) !== '')),
  };
  if (columns.length === 0 && source.headings.length > 0) {
    const names = targets.filter((target) => target.writable).map((target) => target.name);
    report.refuse(
      msg('No column is imported. The file needs a row of headings such as: {names}.', {
        names: clip(names.join(', ')),
      }),
    );
  }

  const { examples, last } = await survey(plan, options);
  // A sheet may have notes beside its table. In a text file, a row that is too long is an error.
  for (let index = all.length; !source.delimiter && index < examples.length; index++) {
    all.push({ index, heading: unnamed(index), target: null, leftOut: 'unknown' });
  }
  for (const column of all.filter(({ index, target }) => target || examples[index] || source.headings[index]?.trim())) {
    const { index, heading, target } = column;
    const secret = (target ?? findTarget(heading))?.field.type.secret;
    report.columns.push({
      heading,
      property: target?.name ?? null,
      example: secret ? '' : clip(examples[index] ?? ''),
    });
    noteLeftOut(column, report);
  }

  const ask = asker(mapAnswers(all, options, report), report);
  settleColumns(columns, ask, report);
  if (last && source.headerLine !== undefined && isTotals(last, ask)) skipped.add(last.line);
  return plan;
}
