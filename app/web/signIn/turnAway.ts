import { msg } from '../../messages/Message.js';
import type { ActionContext } from '../ActionContext.js';
import { isRead } from '../guards.js';
import { HttpError } from '../HttpError.js';
import { holdForm, renderHeldForm } from './heldForm.js';
import { renderLogin } from './renderLogin.js';

/** Answers someone who is not signed in. A form that they sent is kept, for them to send again once they are. */
export async function turnAway(context: ActionContext): Promise<string> {
  const { site, request, reply, urls, t } = context;
  const hasLogin = await site.gate.hasLogin();
  if (hasLogin && (context.isApi || request.headers.authorization?.match(/^bearer /i))) {
    reply.header('www-authenticate', 'Bearer');
    throw new HttpError(401, msg('Send a valid bearer token. "bread-admin token add" issues one.'));
  }
  const held = context.isApi ? null : holdForm(context);
  if (hasLogin) {
    if (!isRead(request)) return renderLogin(context, { next: null, held }, 401);
    return context.redirect(urls.to('/login', request.url === urls.to('/') ? undefined : { next: request.url }));
  }
  if (!held) throw new HttpError(401, msg('Sign in to see this page.'));
  const detail = t('Nothing was saved yet. Sign in again in another tab, then come back to this one.');
  return renderHeldForm(context, held, { title: t('Not signed in'), detail }, 401);
}
