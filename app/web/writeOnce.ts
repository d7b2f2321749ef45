import { hash } from 'node:crypto';
import { recordChange } from '../history/recordChange.js';
import { Store } from '../store/Store.js';
import type { ActionContext } from './ActionContext.js';

/**
 * Runs a form's writes in one transaction, and gives the change that Undo reverts. The same post sent again, as by a
 * double click, writes nothing and gets the first one's result.
 */
export async function writeOnce<T>(
  { database, form, body, request, user }: ActionContext,
  work: () => Promise<T>,
): Promise<{ result: T; change: string | null }> {
  if (!form.has('_bread_once')) return recordChange(database, work);
  const files = [...body.files].map(([name, { content }]) => [name, hash('sha1', content)]);
  const token = JSON.stringify([user?.name, request.url, [...form], files]);
  return JSON.parse(
    await Store.of(database.connection).once(token, async () => JSON.stringify(await recordChange(database, work))),
  );
}
