import type { Readable } from 'node:stream';
import { SchemaError } from '../db/errors.js';
import { asOfNow } from '../db/Session.js';
import { msg } from '../messages/Message.js';
import type { Action, ActionContext, ActionResult } from './ActionContext.js';
import { answerError } from './answerError.js';
import { describeError } from './describeError.js';
import { isRead, refuseCrossSite, SECURITY_HEADERS } from './guards.js';
import { HttpError } from './HttpError.js';
import { loadAction } from './loadAction.js';
import { readBody } from './readBody.js';
import type { Route } from './routes.js';
import type { Visitor } from './signIn/Gate.js';
import { holdForm, renderHeldForm } from './signIn/heldForm.js';
import { turnAway } from './signIn/turnAway.js';

const POSITION_COOKIE = 'bread_written';
const POSITION_SECONDS = 24 * 3600;

/** Built-in actions that are the same for everyone, and that have to work while the database does not. */
const IMPERSONAL = new Set(['asset', 'colors', 'health']);

/** A stranger on a public route. Acting for nobody would lift every rule; this role has no permissions by default. */
const GUEST = { name: '', role: 'guest' };

const actions = new WeakMap<Route, Action>();

async function runAction(context: ActionContext): Promise<ActionResult> {
  const { route, site } = context;
  let action = actions.get(route);
  if (!action) {
    action = await loadAction(route, site.options.load);
    actions.set(route, action);
  }
  return action(context);
}

/** Files are kept in memory only for those who have been let in. */
async function receive(context: ActionContext, { keepFiles }: { keepFiles: boolean }): Promise<void> {
  const { request, route, site } = context;
  if (!request.body || route.stream) return;
  context.body = await readBody(request.body as Readable, request.headers, site.maxUpload, keepFiles);
}

async function read(context: ActionContext): Promise<ActionResult> {
  const { database, cookies } = context;
  await database.refresh();
  const { mappings } = database;
  try {
    // The browser keeps the position of its last write, so that a replica that lags is not shown to it.
    return await database.locator.readingFrom(cookies.get(POSITION_COOKIE) ?? null, () => runAction(context));
  } catch (error) {
    if (error instanceof SchemaError) await database.refresh(true);
    if (!(error instanceof SchemaError) || database.mappings === mappings) throw error;
    return runRoute(context.again());
  }
}

async function write(context: ActionContext, visitor: Visitor): Promise<ActionResult> {
  const { database, route } = context;
  if (database.readOnly && !route.public) throw new HttpError(403, msg('The database is open read-only.'));
  await receive(context, { keepFiles: visitor !== 'stranger' });
  await database.refresh();
  const result = await database.locator
    .lockToWrite(() => runAction(context))
    .catch(async (error: unknown) => {
      if (error instanceof SchemaError) await database.refresh(true);
      throw error;
    });
  // The write has been committed, so a failure here must not report it as lost.
  const position = await database.locator.writePosition().catch(() => null);
  if (position !== null) context.cookies.set(POSITION_COOKIE, position, POSITION_SECONDS);
  return result;
}

/** A form that failed through no fault of its own is kept, also where its action could not show it again. */
async function fail(context: ActionContext, error: unknown, { bare }: { bare: boolean }): Promise<string> {
  const { route, request, reply, t } = context;
  const { status, title, detail } = describeError(error);
  const held = status >= 500 && !route.public && !context.isApi && holdForm(context);
  if (!held) return answerError(context, error, { bare });
  request.log[status === 500 ? 'error' : 'warn']({ err: error }, 'A request failed');
  if (status === 503) reply.header('retry-after', '5');
  return renderHeldForm(context, held, { title: t(title), detail: t(detail) }, status);
}

async function admit(context: ActionContext): Promise<Visitor> {
  refuseCrossSite(context.request);
  try {
    return await context.site.gate.identify(context);
  } catch (error) {
    if (!(error instanceof HttpError)) await receive(context, { keepFiles: false });
    throw error;
  }
}

/** Takes one request from its guards to its response. */
export function runRoute(context: ActionContext): Promise<ActionResult> {
  return isRead(context.request) ? asOfNow(() => answer(context)) : answer(context);
}

async function answer(context: ActionContext): Promise<ActionResult> {
  const { database, route, request, reply } = context;
  reply.headers(SECURITY_HEADERS);
  try {
    if (route.public && !route.file && IMPERSONAL.has(route.action)) return await runAction(context);
    const visitor = await admit(context);
    if (visitor === 'stranger' && !route.public) {
      if (!context.isApi) await receive(context, { keepFiles: false });
      return await turnAway(context);
    }
    if (typeof visitor === 'object') context.user = visitor;
    return await database.actAs(visitor === 'stranger' ? GUEST : context.user, () =>
      (isRead(request) ? read(context) : write(context, visitor)).catch((error) =>
        fail(context, error, { bare: false }),
      ),
    );
  } catch (error) {
    return fail(context, error, { bare: true });
  }
}
