import { msg, type Translate } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { Field } from '../../model/mapping/Field.js';
import { isUnique } from '../../model/mapping/foreignKeys.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { FORMAT_NAMES, FORMATS } from '../../transfer/formats.js';
import type { ImportReport } from '../../transfer/import/ImportReport.js';
import { importTargets } from '../../transfer/import/importTargets.js';
import { answerKey } from '../../transfer/Question.js';
import { ENCODINGS } from '../../transfer/text/detectEncoding.js';
import { BY_KEY, ImportChoices, LEAVE_OUT } from './ImportChoices.js';
import type { ProblemRow } from './UploadedFile.js';

type Options = [value: string, label: string][];

/** A drop-down, or a group of radio buttons. */
export interface Control {
  name: string;
  label: string;
  value: string;
  options: Options;
}

const DELIMITERS = { ',': msg('Comma'), ';': msg('Semicolon'), tab: msg('Tab'), '|': msg('Vertical bar') };
const OUTCOMES = {
  added: { label: msg('Add'), tone: 'success' },
  updated: { label: msg('Update'), tone: 'accent' },
  unchanged: { label: msg('Unchanged'), tone: '' },
};

function control(name: string, label: string, choices: ImportChoices, options: Options): Control {
  const value = choices.get(name);
  return { name, label, value: options.some((option) => option[0] === value) ? value : '', options };
}

/** Whether rows are only added, or are matched by the key or by another unique field. */
export function matchControl(mapping: Mapping, choices: ImportChoices, t: Translate): Control {
  const access = accessTo(mapping);
  const by = (fields: Field[]): string =>
    t('Update the rows with the same {names}, add the others', {
      names: fields.map((field) => field.label).join(', '),
    });
  const unique = access.visible.filter((field) => !field.primary && field.sortable && isUnique(mapping, [field]));
  const options: Options = [['', t('Add every row')]];
  if (access.can('edit') && mapping.key.length > 0) options.push([BY_KEY, by(mapping.key)]);
  if (access.can('edit')) options.push(...unique.map((field): Options[0] => [`=${field.name}`, by([field])]));
  return control('match', t('What to do'), choices, options);
}

function layoutControls({ source, questions }: ImportReport, choices: ImportChoices, t: Translate): Control[] {
  const setting = (name: string, label: string, found: string | undefined, options: Options): Control => {
    const shown = options.find(([value]) => value === found)?.[1] ?? found;
    const automatic = shown && !choices.get(name) ? t('{value} (detected)', { value: shown }) : t('Detect');
    return control(name, label, choices, [['', automatic], ...options]);
  };
  const same = (values: readonly string[]): Options => values.map((value) => [value, value]);
  const delimiters = Object.entries(DELIMITERS).map(([value, label]): Options[0] => [value, t(label)]);
  return [
    setting(
      'format',
      t('Format'),
      source?.format,
      FORMAT_NAMES.map((format) => [format, FORMATS[format].label]),
    ),
    source?.sheets
      ? setting('answer:sheet', t('Sheet'), source.sheet, same(source.sheets))
      : setting('answer:encoding', t('Encoding'), source?.encoding, same(ENCODINGS)),
    ...(!source || source.delimiter
      ? [setting('delimiter', t('Delimiter'), source?.delimiter?.replace('\t', 'tab'), delimiters)]
      : []),
  ].filter(({ name }) => !questions.some(({ topic }) => name === `answer:${topic}`));
}

export function problemRows({ problems }: ImportReport, t: Translate): ProblemRow[] {
  return problems.map((problem) => ({ ...problem, reason: t(problem.reason) }));
}

/** The variables of `pages/importPreview`. */
export function previewView(mapping: Mapping, report: ImportReport, choices: ImportChoices, t: Translate): object {
  const targets = importTargets(mapping).filter((target) => target.writable);
  const columns = report.columns.map(({ heading, property, example }) => {
    const name = `map:${heading}`;
    const current = property === null ? LEAVE_OUT : `=${property}`;
    const all: Options = [
      [LEAVE_OUT, t('Leave out')],
      ...targets.map((one): Options[0] => [`=${one.name}`, one.label]),
    ];
    const options = all.map(([value, label]): Options[0] => [
      value === current && value !== choices.get(name) ? '' : value,
      label,
    ]);
    return {
      ...control(name, t('Import “{heading}” as', { heading }), choices, options),
      heading,
      example,
      leftOut: property === null,
    };
  });
  const questions = report.questions.map(({ topic, column, text, choices: offered, answer }) => ({
    name: `answer:${answerKey(topic, column)}`,
    label: t(text),
    column,
    value: answer ?? '',
    options: offered.map(({ value, label }) => [value, t(label)]),
  }));
  const layout = layoutControls(report, choices, t);
  const match = matchControl(mapping, choices, t);
  const typed = ['headerLine', 'skipLines', 'tidy', 'keepMisfits'].map((name) => ({ name, value: choices.get(name) }));
  const shown = [...columns, ...questions, ...layout, match, ...typed].map(({ name, value }) => [name, value] as const);
  const { counts, source } = report;
  const problems = problemRows(report, t);
  return {
    columns,
    questions,
    layout,
    match,
    typed: Object.fromEntries(typed.map(({ name, value }) => [name, value])),
    headerLine: source?.headerLine,
    fingerprint: new ImportChoices(shown).fingerprint,
    notes: report.notes.map((note) => t(note)),
    refusals: problems.filter(({ line }) => line === null),
    problems: problems.filter(({ line }) => line !== null),
    open: report.openQuestions.length,
    counts,
    cutShort: report.cutShort,
    toWrite: report.ok && counts ? counts.added + counts.updated : 0,
    sampleHeadings: report.columns.flatMap(
      ({ property }) => targets.find(({ name }) => name === property)?.label ?? [],
    ),
    samples: report.samples.map((row) => ({
      ...row,
      label: t(OUTCOMES[row.outcome].label),
      tone: OUTCOMES[row.outcome].tone,
    })),
  };
}
