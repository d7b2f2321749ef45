import { msg } from '../../messages/Message.js';
import { cellText, type FileRow } from '../Cell.js';
import { type Answers, answerKey, type Question } from '../Question.js';
import type { ColumnReader } from '../values/ColumnReader.js';
import type { ImportReport } from './ImportReport.js';
import type { ParentFinder } from './ParentFinder.js';

type Asker = (question: Question) => string | undefined;

const TOTALS = /^(grand |sub-?)?(totals?|sum|summe|gesamt|somme|totaal|totale|total général)\s*:?$/i;

/** Puts each question into the report, and gives the user's answer or else the file's own. */
export function asker(answers: Answers, report: ImportReport): Asker {
  return (question) => {
    const { topic, column, choices } = question;
    const given = answers.get(answerKey(topic, column)) ?? answers.get(topic);
    const answer = given === undefined ? question.answer : choices.find((choice) => choice.value === given)?.value;
    report.questions.push({ ...question, answer });
    return answer;
  };
}

/** Decides each column's spelling, once all its cells have been seen. */
export function settleColumns(
  columns: readonly { heading: string; reader: ColumnReader; parents: ParentFinder | null }[],
  ask: Asker,
  report: ImportReport,
): void {
  for (const { heading, reader, parents } of columns) {
    if (!parents) reader.settle((question) => ask({ ...question, column: heading }));
    if (reader.untidyLine === undefined) continue;
    report.notes.push(
      msg(
        '“{heading}” has text with outer spaces, no-break spaces or separate accents, first on line {line}. It is kept so, unless you ask for text to be tidied.',
        { heading, line: reader.untidyLine },
      ),
    );
  }
}

/** Whether the last row is one of totals, to be left out. Only the user can say so. */
export function isTotals({ line, cells }: FileRow, ask: Asker): boolean {
  const value = cells.map(cellText).find(Boolean) ?? '';
  if (!TOTALS.test(value)) return false;
  const text = msg('The last row, on line {line}, starts with “{value}”. Is it a row of totals?', { line, value });
  const choices = [
    { value: 'skip', label: msg('Yes, leave it out') },
    { value: 'keep', label: msg('No, import it') },
  ];
  return ask({ topic: 'totals', text, choices }) === 'skip';
}
