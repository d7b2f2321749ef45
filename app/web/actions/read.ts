import { accessTo } from '../../model/Access.js';
import type { ActionContext } from '../ActionContext.js';
import { allowedActions, recordButtons } from '../customActions.js';
import { RowColors } from '../list/RowColors.js';
import { details } from '../record/details.js';
import { recordTitle } from '../record/recordTitles.js';
import { relatedLists } from '../record/relatedLists.js';

export default async function read(context: ActionContext): Promise<string> {
  const { urls, query, site } = context;
  const mapping = context.mapping();
  const record = await context.record();
  const access = accessTo(mapping);
  const place = query.get('_bread_back');
  const link = (page: string, allowed: boolean): string | null =>
    allowed ? urls.record(mapping.name, mapping.idOf(record) ?? '', page, place ? { _bread_back: place } : '') : null;
  const colors = new RowColors();
  const related = await relatedLists(context, mapping, record, colors);

  return context.render('pages/read', {
    title: await recordTitle(mapping, record),
    scripts: ['list.js'],
    styles: colors.stylesheets(urls),
    kind: mapping.label,
    record,
    links: {
      edit: link('edit', access.can('edit')),
      copy: link('copy', access.can('add')),
      delete: link('delete', access.can('delete')),
      history: link(
        'history',
        site.options.history === true && mapping.table.kind === 'table' && access.can('history'),
      ),
    },
    buttons: recordButtons(urls, mapping, allowedActions(mapping), record, ''),
    details: await details(mapping, record, urls),
    related,
  });
}
