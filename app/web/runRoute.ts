import type { Readable } from 'node:stream';
import { msg } from '../messages/Message.js';
import type { Action, ActionContext, ActionResult } from './ActionContext.js';
import { answerError } from './answerError.js';
import { refuseCrossSite, refuseForeignHost, SECURITY_HEADERS } from './guards.js';
import { HttpError } from './HttpError.js';
import { loadAction } from './loadAction.js';
import { readBody } from './readBody.js';
import type { Route } from './routes.js';

const POSITION_COOKIE = 'bread_written';
const POSITION_SECONDS = 24 * 3600;

const actions = new WeakMap<Route, Action>();

async function identify(context: ActionContext): Promise<void> {
  const { site, route, request } = context;
  if (!site.options.authenticate) return refuseForeignHost(request);
  context.user = await site.options.authenticate(request);
  if (!context.user && !route.public) throw new HttpError(401, msg('Sign in to see this page.'));
}

async function runAction(context: ActionContext): Promise<ActionResult> {
  const { route, site } = context;
  let action = actions.get(route);
  if (!action) {
    action = await loadAction(route, site.options.load);
    actions.set(route, action);
  }
  return action(context);
}

/** The browser keeps the position of its last write, so that a replica that lags is not shown to it. */
function read(context: ActionContext): Promise<ActionResult> {
  return context.database.locator.readingFrom(context.cookies.get(POSITION_COOKIE) ?? null, () => runAction(context));
}

async function write(context: ActionContext): Promise<ActionResult> {
  const { database, request, route, site } = context;
  refuseCrossSite(request);
  if (database.readOnly && !route.public) throw new HttpError(403, msg('The database is open read-only.'));
  if (request.body && !route.stream) {
    context.body = await readBody(request.body as Readable, request.headers, site.maxUpload);
  }
  const result = await database.locator.lockToWrite(() => runAction(context));
  // The write has been committed, so a failure here must not report it as lost.
  const position = await database.locator.writePosition().catch(() => null);
  if (position !== null) context.cookies.set(POSITION_COOKIE, position, POSITION_SECONDS);
  return result;
}

/** Takes one request from its guards to its response. */
export async function runRoute(context: ActionContext): Promise<ActionResult> {
  const { request, reply } = context;
  reply.headers(SECURITY_HEADERS);
  try {
    await identify(context);
  } catch (error) {
    return answerError(context, error, { bare: true });
  }
  const run = request.method === 'GET' || request.method === 'HEAD' ? read : write;
  return context.database.actingAs(context.user, () =>
    run(context).catch((error) => answerError(context, error, { bare: false })),
  );
}
