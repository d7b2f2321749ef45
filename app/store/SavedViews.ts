import { BreadError } from '../messages/BreadError.js';
import { msg } from '../messages/Message.js';
import type { Store } from './Store.js';

export interface SavedView {
  name: string;
  /** A list's query string, without the `?`. */
  query: string;
}

const MAX_NAME = 80;
const MAX_QUERY = 8000;
const MAX_VIEWS = 100;

/** The lists that each user has named. `user` is null where nobody signs in, and then the views are everyone's. */
export class SavedViews {
  constructor(readonly store: Store) {}

  async canSave(): Promise<boolean> {
    return !this.store.readOnly && (await this.store.state()).exists;
  }

  async list(user: string | null, model: string): Promise<SavedView[]> {
    if (!(await this.store.state()).exists) return [];
    return this.store.query
      .selectFrom('_bread_views')
      .select(['name', 'query'])
      .where((where) => where.and({ user_name: user ?? '', model }))
      .orderBy('name')
      .execute();
  }

  /** Replaces a view of the same name. */
  async save(user: string | null, model: string, view: SavedView): Promise<void> {
    const name = view.name.trim().normalize();
    const { query } = view;
    if (!(await this.canSave())) throw new BreadError(msg('Views can be saved once history or sign-in is on.'));
    if (name === '' || name.length > MAX_NAME || /\p{Cc}/u.test(name)) {
      throw new BreadError(msg('Give the view a name of 1 to {max} characters, on one line.', { max: MAX_NAME }));
    }
    if (query.length > MAX_QUERY || query.includes('\0')) {
      throw new BreadError(msg('The address of this list is too long to save.'));
    }
    if ((await this.list(user, model)).filter((other) => other.name !== name).length >= MAX_VIEWS) {
      throw new BreadError(msg('A table can have {max} saved views. Remove one first.', { max: MAX_VIEWS }));
    }
    await this.store.query
      .insertInto('_bread_views')
      .values({ user_name: user ?? '', model, name, query })
      .onConflict((conflict) => conflict.columns(['user_name', 'model', 'name']).doUpdateSet({ query }))
      .execute();
  }

  async remove(user: string | null, model: string, name: string): Promise<void> {
    if (name.includes('\0') || !(await this.canSave())) return;
    await this.store.query
      .deleteFrom('_bread_views')
      .where((where) => where.and({ user_name: user ?? '', model, name }))
      .execute();
  }
}
