import { hasStore } from '../../store/migrate.js';
import type { ActionContext } from '../ActionContext.js';

export default async function health(context: ActionContext): Promise<string> {
  context.reply.header('cache-control', 'no-store');
  try {
    // Any read of the catalogue would do. SQLite answers `select 1` without looking at its file.
    await hasStore(context.database.locator.getWrite());
    return context.json({ status: 'ok' });
  } catch (error) {
    context.request.log.warn({ err: error }, 'The database is not reachable');
    return context.json({ status: 'unavailable' }, 503);
  }
}
