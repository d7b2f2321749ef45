import type { BreadModel } from '../../model/BreadModel.js';
import type { Choice } from '../list/RelatedOptions.js';
import type { ChildRow, ChildRows } from './ChildRows.js';
import type { Control, Controls } from './Controls.js';
import type { LinkSet } from './LinkSet.js';

export interface LinksView extends Control {
  links: (Choice & { checked: boolean; was: boolean })[];
  /** The choices are not all the records, so there is a search for others. */
  searches: boolean;
}

interface RowView {
  token: string;
  prefix: string;
  seen: { name: string; value: string };
  isNew: boolean;
  removed: boolean;
  problems: string[];
  /** A control, or the text of a field that this row may not change. */
  cells: (Control | string)[];
}

export interface ChildrenView {
  name: string;
  relation: string;
  label: string;
  columns: string[];
  rows: RowView[];
  /** The row that a script copies, in which `n0` stands for its token. Null if none can be added. */
  blank: RowView | null;
  canDelete: boolean;
  more: boolean;
  open: boolean;
}

export async function linksView(links: LinkSet, owner: BreadModel, controls: Controls): Promise<LinksView> {
  const { picker, name, added, removed, error } = links;
  const { t } = controls.context;
  const { choices, more } = await links.linked(owner);
  const fresh = added.filter((id) => !choices.some(({ value }) => value === id));
  const all = [
    ...choices.map((choice) => ({ ...choice, checked: !removed.includes(choice.value), was: true })),
    ...(await picker.find(fresh)).map((choice) => ({ ...choice, checked: true, was: false })),
  ];
  const offered = await controls.choose(picker, name, undefined);
  return {
    ...controls.blank('links', name, picker.relation.label),
    choices: offered.choices?.filter(({ value }) => !all.some((link) => link.value === value)) ?? [],
    searches: offered.optionsUrl !== undefined,
    optionsUrl: controls.optionsUrl(picker.relation.owner, picker.name),
    links: all,
    help: more ? t('Only the first {count} are shown. The others stay as they are.', { count: choices.length }) : null,
    error: error && t(error),
  };
}

async function rowView(children: ChildRows, row: ChildRow, controls: Controls): Promise<RowView> {
  const { token, fields, isNew, removed } = row;
  const cells: RowView['cells'] = [];
  for (const field of children.columns) {
    const entry = fields.entry(field.name);
    // A blank row is skipped, so a browser must not insist on its fields.
    cells.push(entry ? { ...(await controls.of(entry, true)), required: false } : field.show(fields.record).text);
  }
  const problems = fields.problems.map((problem) => controls.context.t(problem));
  return { token, prefix: fields.prefix, seen: fields.seen, isNew, removed, problems, cells };
}

export async function childrenView(children: ChildRows, controls: Controls, alone: boolean): Promise<ChildrenView> {
  const { relation, name, columns, canAdd, canDelete, more } = children;
  const blank = canAdd ? children.row('n0') : null;
  await controls.prepare([...children.rows, ...(blank ? [blank] : [])].flatMap((row) => row.fields.entries));
  const rows: RowView[] = [];
  for (const row of children.rows) rows.push(await rowView(children, row, controls));
  const inUse =
    children.changedRows.length > 0 || children.rows.some((row) => row.isNew) || controls.posted?.isAsking === true;
  return {
    name,
    relation: relation.name,
    label: relation.label,
    columns: columns.map((field) => field.label),
    rows,
    blank: blank && (await rowView(children, blank, controls)),
    canDelete,
    more,
    open: inUse || (alone && !more),
  };
}
