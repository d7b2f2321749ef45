import type { ActionContext } from '../ActionContext.js';

export default async function health(context: ActionContext): Promise<string> {
  try {
    await context.database.locator.getWrite().perform('select 1');
    return context.json({ status: 'ok' });
  } catch (error) {
    context.request.log.warn({ err: error }, 'The database is not reachable');
    return context.json({ status: 'unavailable' }, 503);
  }
}
