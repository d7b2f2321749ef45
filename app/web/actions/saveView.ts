import { DatabaseError } from '../../db/errors.js';
import { BreadError } from '../../messages/BreadError.js';
import { msg } from '../../messages/Message.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { SavedViews } from '../../store/SavedViews.js';
import { Store } from '../../store/Store.js';
import type { ActionContext } from '../ActionContext.js';
import { describeError } from '../describeError.js';
import { ListAddress } from '../list/ListAddress.js';
import { parseListQuery } from '../list/parseListQuery.js';

function checkView(mapping: Mapping, name: string, query: string): void {
  if (query === '') throw new BreadError(msg('Filter or sort the list, or choose its columns, before saving a view.'));
  if (mapping.manager.views?.some((view) => view.name === name)) {
    throw new BreadError(msg('Everyone has a view called “{name}” already. Choose another name.', { name }));
  }
}

/** Saves, renames or removes one of the user's own views. It changes no data, so reading the table is enough. */
export default async function saveView(context: ActionContext): Promise<string> {
  const { database, form, urls, t } = context;
  const mapping = context.mapping();
  const views = new SavedViews(Store.of(database.connection));
  const user = context.user?.name ?? null;
  const path = urls.browse(mapping.name);

  const removed = form.get('_bread_remove');
  if (removed !== null) {
    await views.remove(user, mapping.name, removed);
    return context.redirect(path, msg('The view “{name}” is removed.', { name: removed.slice(0, 80) }));
  }

  const query = new ListAddress(path, new URLSearchParams(form.get('_bread_query') ?? '')).view;
  const name = (form.get('_bread_name') ?? '').trim().normalize();
  const was = form.get('_bread_was');
  await parseListQuery(mapping, new URLSearchParams(query));
  try {
    checkView(mapping, name, query);
    await database.transaction(async () => {
      if (was) await views.remove(user, mapping.name, was);
      await views.save(user, mapping.name, { name, query });
    });
  } catch (error) {
    if (error instanceof DatabaseError || describeError(error).status !== 422) throw error;
    const problem = t(describeError(error).detail);
    const listUrl = urls.browse(mapping.name, query);
    return context.render('pages/saveView', { title: t('Save view'), name, was, query, problem, listUrl }, 422);
  }
  return context.redirect(urls.browse(mapping.name, query), msg('The view “{name}” is saved.', { name }));
}
