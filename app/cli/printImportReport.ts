import { msg } from '../messages/Message.js';
import type { ImportProblem, ImportReport } from '../transfer/import/ImportReport.js';
import type { Question } from '../transfer/Question.js';

/** A file's text must not reach the terminal as control codes. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function shellWord(text: string): string {
  return /^[\w.=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function questionLines({ topic, column, text, choices }: Question): string[] {
  const flags = choices.map(
    ({ value }) => `--${topic} ${shellWord(column === undefined ? value : `${column}=${value}`)}`,
  );
  const width = Math.max(...flags.map((flag) => flag.length));
  return [
    `${column === undefined ? '' : `column “${column}”: `}${text}`,
    ...choices.map(({ label }, at) => `  ${flags[at]?.padEnd(width)}  ${label}`),
  ];
}

function problemLine({ line, column, value, reason }: ImportProblem): string {
  const place = [line !== null && `line ${line}`, column !== null && `column “${column}”`].filter(Boolean).join(', ');
  const shown = value && !String(reason).includes(value) ? ` (“${value}”)` : '';
  return `${place}${shown}${place && ': '}${reason}`;
}

/** The counts go to standard output, and all else to standard error. */
export function printImportReport(report: ImportReport): void {
  const { columns, notes, openQuestions, problems, counts, cutShort, committed } = report;
  const unmatched = columns.some(({ property }) => property === null) && !committed;
  const topics = [...new Set(openQuestions.map(({ topic }) => `--${topic}`))];
  const lines = [
    ...notes.map((note) => `note: ${note}`),
    ...(unmatched ? ['note: --map HEADING=PROPERTY imports a column, and --ignore HEADING leaves it out.'] : []),
    ...openQuestions.flatMap(questionLines),
    ...problems.map((problem) => `error: ${problemLine(problem)}`),
    ...(cutShort ? ['error: There are too many errors to check the rest of the file.'] : []),
    ...(openQuestions.length > 0
      ? [`error: Nothing was imported. Settle the above with ${topics.join(' and ')}.`]
      : []),
  ];
  for (const line of lines) console.error(printable(line));
  if (!counts) return;
  const summary = committed
    ? msg('{added} added, {updated} updated, {unchanged} unchanged.', counts)
    : msg('{added} to add, {updated} to update, {unchanged} unchanged, {failed} with errors.', counts);
  console.log(
    committed ? String(summary) : `${summary} ${report.ok ? 'This was a dry run.' : 'Nothing was imported.'}`,
  );
}
