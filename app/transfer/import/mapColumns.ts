import { type Message, msg } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import { columnLetters } from '../Cell.js';
import { headingMatcher } from '../headingMatcher.js';
import { type Answers, answerKey, splitAnswerKey } from '../Question.js';
import type { ImportOptions, ImportReport } from './ImportReport.js';
import type { Target } from './importTargets.js';

export interface FileColumn {
  index: number;
  /** Unique in the file: a blank or repeated heading gets its column's letter. */
  heading: string;
  target: Target | null;
  /** Why there is no target. */
  leftOut?: 'unknown' | 'readOnly' | 'asked' | 'keyGiven';
}

export function unnamed(index: number): string {
  return `(${columnLetters(index)})`;
}

function uniqueHeadings(headings: readonly string[]): string[] {
  const tidy = headings.map((heading) => heading.replace(/\s+/g, ' ').trim());
  return tidy.map((heading, at) =>
    heading && tidy.indexOf(heading) === at ? heading : `${heading} ${unnamed(at)}`.trim(),
  );
}

function noSuchColumn(heading: string, columns: readonly FileColumn[]): Message {
  const headings = columns.map((column) => column.heading);
  return msg('The file has no column “{heading}”. {advice}', { heading, advice: suggest(heading, headings) });
}

/** The answers under their columns' exact headings. One that was dropped would let the file's own reading stand. */
export function mapAnswers(columns: readonly FileColumn[], { answers }: ImportOptions, report: ImportReport): Answers {
  const find = headingMatcher(
    columns.map(({ heading, target }) => ({ name: heading, aliases: target ? [target.name] : [] })),
  );
  const mapped = new Map<string, string>();
  for (const [key, answer] of answers ?? []) {
    const [topic, heading] = splitAnswerKey(key);
    const column = heading === undefined ? undefined : find(heading);
    if (heading !== undefined && !column) report.refuse(noSuchColumn(heading, columns));
    else mapped.set(answerKey(topic, column?.name), answer);
  }
  return mapped;
}

/** Gives each of the file's columns its property: the one that was asked for, or else the one its heading names. */
export function mapColumns(
  headings: readonly string[],
  targets: readonly Target[],
  { map = new Map() }: ImportOptions,
  report: ImportReport,
): FileColumn[] {
  const findTarget = headingMatcher(targets);
  const columns = uniqueHeadings(headings).map((heading, index): FileColumn => {
    const target = findTarget(headings[index] ?? '');
    if (target?.writable) return { index, heading, target };
    return { index, heading, target: null, leftOut: target ? 'readOnly' : 'unknown' };
  });

  const findColumn = headingMatcher(columns.map((column) => ({ name: column.heading, aliases: [], column })));
  for (const [heading, property] of map) {
    const column = findColumn(heading)?.column;
    const target = findTarget(property);
    if (!column) report.refuse(noSuchColumn(heading, columns));
    else if (property === '') Object.assign(column, { target: null, leftOut: 'asked' });
    else if (target?.writable) Object.assign(column, { target, leftOut: undefined });
    else {
      const advice = suggest(
        property,
        targets.filter((one) => one.writable).map((one) => one.name),
      );
      report.refuse(msg('There is no property “{property}” to import into. {advice}', { property, advice }), heading);
    }
  }

  // An export holds both a key and the fields joined through it. The key is enough.
  const byPriority = columns.toSorted((a, b) => Number(!!a.target?.lookUpBy) - Number(!!b.target?.lookUpBy));
  for (const column of byPriority) {
    const { target } = column;
    const first = target && byPriority.find((one) => one.target?.field === target.field);
    if (!first || first === column) continue;
    if (target.lookUpBy) Object.assign(column, { target: null, leftOut: 'keyGiven' });
    else {
      const values = { first: first.heading, second: column.heading, label: target.label };
      report.refuse(msg('Both “{first}” and “{second}” would fill {label}. Leave one of them out.', values));
    }
  }
  return columns;
}
