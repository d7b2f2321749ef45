import type { Mapping } from '../../model/mapping/Mapping.js';
import { FIND } from './filterPanel.js';
import { filterParameter } from './parseFilter.js';
import { RelatedOptions } from './RelatedOptions.js';

/** The one record that a title names. Where there is a choice, the search stays in the address and the panel offers it. */
async function findRelated(mapping: Mapping, name: string, text: string, list: URLSearchParams): Promise<void> {
  const found = (await RelatedOptions.of(mapping, name)?.search(text)) ?? [];
  const exact = found.filter(({ label }) => label.toLowerCase() === text.toLowerCase());
  const [only, another] = exact.length > 0 ? exact : found;
  const parameter = filterParameter(name, 'eq');
  if (found.some(({ value }) => value === list.get(parameter)) && another) return;
  if (only && !another) list.set(parameter, only.value);
  else list.set(FIND + name, text);
}

/**
 * The list that the filter panel or the column chooser asks for. With no JavaScript a form sends its blank controls
 * too, and cannot put an operator into a name, so its fields are turned into the list's own parameters here.
 */
export async function applyListForm(mapping: Mapping, form: URLSearchParams): Promise<URLSearchParams> {
  const list = new URLSearchParams(form.get('_bread_keep') ?? '');
  for (const [name, value] of form) if (!name.startsWith('_bread') && value !== '') list.append(name, value);

  for (const [name, text] of [...form].filter(([one]) => one.startsWith(FIND)).slice(0, 20)) {
    if (text.trim()) await findRelated(mapping, name.slice(FIND.length), text.trim(), list);
  }

  const field = form.get('_bread_field');
  const operator = form.get('_bread_operator') ?? 'eq';
  if (field && operator.endsWith('null')) list.append(`${field}__isnull`, String(operator === 'isnull'));
  else if (field) list.append(filterParameter(field, operator), form.get('_bread_value') ?? '');

  const columns = form.getAll('_bread_column');
  if (columns.length > 0) list.set('columns', columns.join(','));
  return list;
}
