import { type Command, InvalidArgumentError, Option } from 'commander';
import { FORMAT_NAMES, type Format } from '../../transfer/formats.js';
import { answerKey, type Topic } from '../../transfer/Question.js';
import { addDatabaseFlags, addProjectFlags, type DatabaseFlags } from '../flags.js';
import { collect, parseSize } from '../parseFlag.js';

export interface ImportFlags extends DatabaseFlags {
  dryRun?: boolean;
  update?: boolean;
  match?: string;
  map?: [heading: string, property: string][];
  ignore?: string[];
  format?: Format;
  delimiter?: string;
  headerLine?: number;
  skipLines?: number[];
  tidy?: boolean;
  keepMisfits?: boolean;
  maxSize?: number;
  history?: boolean;
}

/** The flags that answer questions: each one's help, and its values if they are fixed. */
const ANSWERS: Record<Topic, [value: string, help: string, choices?: string[]]> = {
  encoding: ['NAME', "a text file's encoding, such as windows-1251 (default: detected)"],
  sheet: ['NAME', 'the sheet of a workbook (default: the one whose headings fit best)'],
  totals: ['WHAT', 'what to do with a last row that starts with "Total"', ['skip', 'keep']],
  decimal: ['[COLUMN=]MARK', 'the decimal mark, where 1,234 could be read both ways', ['point', 'comma']],
  'date-order': ['[COLUMN=]ORDER', 'the order, where 03/04/2024 could be read both ways', ['dmy', 'mdy', 'ymd']],
  century: [
    '[COLUMN=]CENTURY',
    'the century of two-digit years, where window is 1930 to 2029',
    ['window', '1900', '2000'],
  ],
  'date-numbers': ['[COLUMN=]SYSTEM', 'how numbers in a date column count', ['1900', '1904', 'unix', 'unix-ms']],
  'x-means': ['[COLUMN=]ANSWER', 'what an x in a yes/no column means', ['yes', 'no']],
};

/** A heading may itself hold an equals sign. */
function splitAtLastEquals(text: string): [string | undefined, string] {
  const at = text.lastIndexOf('=');
  return at < 0 ? [undefined, text] : [text.slice(0, at), text.slice(at + 1)];
}

function parseMap(text: string, earlier: [string, string][] = []): [string, string][] {
  const [heading, property] = splitAtLastEquals(text);
  if (!heading || !property) throw new InvalidArgumentError('Write it as HEADING=PROPERTY.');
  return [...earlier, [heading, property]];
}

function parseLine(text: string): number {
  if (/^\s*[1-9]\d*\s*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a line number, from 1.');
}

function parseLines(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...text.split(',').map(parseLine)];
}

export function addImportCommand(program: Command): void {
  const answers = new Map<string, string>();
  const command = program
    .command('import')
    .description('add or update rows from a CSV, XLSX, JSON or JSON Lines file, all or nothing')
    .argument('<DB>', 'an SQLite file or a postgres:// URL')
    .argument('<MODEL>', "a model's name, or a discovered table's")
    .argument('<FILE>', 'the file to read, or - for standard input')
    .option('--dry-run', 'report what would happen, and change nothing')
    .option('--update', 'update the rows whose key is already there, and add the others')
    .option('--match <NAMES>', 'update the rows that match by these properties, such as email, and add the others')
    .option('--map <HEADING=PROPERTY>', 'import a column into this property; can be repeated', parseMap)
    .option('--ignore <HEADING>', 'leave a column out; can be repeated', collect)
    .addOption(new Option('--format <FORMAT>', 'the format (default: detected)').choices(FORMAT_NAMES))
    .option('--delimiter <CHARACTER>', 'what parts CSV fields, or "tab" (default: detected)', (text) =>
      /^(tab|\\t)$/.test(text) ? '\t' : text,
    )
    .option('--header-line <LINE>', 'the line that holds the headings (default: detected)', parseLine)
    .option('--skip-lines <LINES>', 'rows to leave out, such as 2,40', parseLines)
    .option('--tidy', 'trim all text, and replace its no-break spaces and separate accents')
    .option('--keep-misfits', 'store a value that does not fit its type as it is, where the database allows')
    .option('--max-size <SIZE>', 'the largest file to read (default: 250MB)', parseSize)
    .option('--history', 'record the import so that it can be undone (default: if the database has a history)');
  for (const [topic, [value, help, choices]] of Object.entries(ANSWERS) as [Topic, (typeof ANSWERS)[Topic]][]) {
    command.option(`--${topic} <${value}>`, choices ? `${help}: ${choices.join(', ')}` : help, (text) => {
      const [column, answer] = value.startsWith('[') ? splitAtLastEquals(text) : [undefined, text];
      if (choices && !choices.includes(answer)) throw new InvalidArgumentError(`Choose from: ${choices.join(', ')}.`);
      answers.set(answerKey(topic, column), answer);
    });
  }
  addDatabaseFlags(addProjectFlags(command)).action(
    async (target: string, model: string, file: string, flags: ImportFlags) => {
      await (await import('../runImport.js')).runImport(target, model, file, { ...flags, answers });
    },
  );
}
