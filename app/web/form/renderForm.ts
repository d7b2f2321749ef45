import { randomUUID } from 'node:crypto';
import { type Message, msg, type Translate } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { BreadModel } from '../../model/BreadModel.js';
import type { Field } from '../../model/mapping/Field.js';
import type { ActionContext } from '../ActionContext.js';
import { type Control, Controls } from './Controls.js';
import type { Posted } from './Posted.js';
import type { RecordForm } from './RecordForm.js';
import { type ChildrenView, childrenView, linksView } from './relatedViews.js';

/** The list's place, as a query to pass on, if the user came from the list. */
export function backQuery(context: ActionContext): Record<string, string> {
  const { form, query, request } = context;
  // The links of a list's plain first page carry no place.
  const fromFirstPage = request.headers.referer?.endsWith(context.urls.browse(context.mapping().name));
  const back = form.get('_bread_back') ?? query.get('_bread_back') ?? (fromFirstPage ? '' : null);
  return back === null ? {} : { _bread_back: back };
}

/** What a field that cannot be written shows. A key is spelt as it would be typed. */
function fixedText(field: Field, record: BreadModel, t: Translate): string {
  if (!field.column || field.type.secret) return '';
  const stored = field.storedIn(record);
  if (field.primary && !Buffer.isBuffer(stored)) return field.toInput(field.valueIn(record), stored);
  const { text } = field.show(record);
  return field.type.kind === 'bool' ? t(text) : text;
}

/** The fields in their order: a control for each that can be written and, on Edit, the text of a key that cannot. */
async function fieldControls(
  { fields, references, mapping, mode, source }: RecordForm,
  controls: Controls,
): Promise<Control[]> {
  await controls.prepare(fields.entries);
  const made: Control[] = [];
  for (const field of accessTo(mapping).visible) {
    const entry = fields.entry(field.name);
    if (!entry) {
      const value = source && mode === 'edit' && fixedText(field, source, controls.context.t);
      if (value) made.push(Object.assign(controls.blank('fixed', field.name, field.label), { value }));
      continue;
    }
    const own = references.filter(({ entries }) => entries.includes(entry));
    const control = await controls.of(entry);
    made.push(own.some(({ picker }) => picker.relation.variants) ? { ...control, widget: 'hidden' } : control);
    for (const reference of own)
      if (reference.entries.at(-1) === entry) made.push(await controls.ofReference(reference));
  }
  return made;
}

function headline(form: RecordForm, status: number): Message | null {
  if (form.notice || status === 200) return form.notice;
  if (form.hasConflict)
    return msg(
      'Someone else has changed this record while you were editing it. Choose which value to keep, and save again.',
    );
  if (form.fields.problems.length > 0 && !form.fields.entries.some(({ error }) => error))
    return msg('Nothing was saved.');
  return msg('Nothing was saved. Correct what is marked, and save again.');
}

export async function renderForm(
  context: ActionContext,
  form: RecordForm,
  posted: Posted | null,
  status = 200,
): Promise<string> {
  const { urls, t, params } = context;
  const { mapping, mode, source, fields } = form;
  const controls = new Controls(context, posted, status !== 200);
  const shown = await fieldControls(form, controls);
  for (const links of form.links) shown.push(await linksView(links, fields.record, controls));
  const children: ChildrenView[] = [];
  for (const rows of form.children) {
    if (rows.canAdd || rows.rows.length > 0)
      children.push(await childrenView(rows, controls, form.children.length === 1));
  }

  const back = backQuery(context);
  const id = params.id ?? '';
  const subject = source && { label: form.title, url: urls.record(mapping.name, id, '', back) };
  const words = { model: mapping.label, title: subject?.label ?? '' };
  const notice = headline(form, status);
  return context.render(
    'pages/form',
    {
      title:
        mode === 'add'
          ? t('Add to {model}', { model: mapping.pluralLabel })
          : mode === 'copy'
            ? t('Copy {title}', words)
            : t('Edit {title}', words),
      crumb: mode === 'add' ? t('Add') : mode === 'copy' ? t('Copy') : t('Edit'),
      crumbs: subject ? [subject] : [],
      scripts: ['form.js'],
      styles: [urls.asset('form.css')],
      mode,
      record: fields.record,
      action: subject ? urls.record(mapping.name, id, mode) : urls.add(mapping.name),
      multipart: shown.some(({ widget }) => widget === 'file'),
      hidden: [
        ...Object.entries(back),
        [fields.seen.name, fields.seen.value],
        ['_bread_once', posted?.get('_bread_once') ?? randomUUID()],
      ],
      dirty: posted !== null,
      timeZone: context.database.locale.timeZone,
      notice: notice && t(notice),
      conflicted: form.hasConflict,
      problems: fields.problems.map((problem) => t(problem)),
      controls: shown,
      children,
      along: [...form.along].map(([{ name, label }, checked]) => ({ name, label, checked })),
      canAdd: accessTo(mapping).can('add'),
      canEdit: accessTo(mapping).can('edit'),
      cancelUrl: '_bread_back' in back || !subject ? context.listLink()?.url : subject.url,
      deleteUrl:
        mode === 'edit' && accessTo(mapping).can('delete') ? urls.record(mapping.name, id, 'delete', back) : null,
    },
    status,
  );
}
