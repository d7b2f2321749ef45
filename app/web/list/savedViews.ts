import type { Mapping } from '../../model/mapping/Mapping.js';
import { type SavedView, SavedViews } from '../../store/SavedViews.js';
import { Store } from '../../store/Store.js';
import type { ActionContext } from '../ActionContext.js';

/** The user's own views of a list. Null where views cannot be saved. */
export async function savedViews({ database, user }: ActionContext, mapping: Mapping): Promise<SavedView[] | null> {
  const views = new SavedViews(Store.of(database.connection));
  return (await views.canSave()) ? views.list(user?.name ?? null, mapping.name) : null;
}
