import { TooManyAttemptsError } from '../../access/Attempts.js';
import { UnavailableError } from '../../db/errors.js';
import type { ActionContext } from '../ActionContext.js';
import { renderHeldForm, unpackForm } from '../signIn/heldForm.js';
import { localUrl } from '../signIn/localUrl.js';
import { renderLogin } from '../signIn/renderLogin.js';

export default async function signIn(context: ActionContext): Promise<string> {
  const { site, urls, form, query, request, reply, t } = context;
  const name = form.get('name') ?? '';
  const next = localUrl(form.get('next') ?? query.get('next'), urls);
  const held = unpackForm(context);
  const refuse = (error: string, status: number): Promise<string> => {
    // Without the name, because people type their password into its box.
    request.log.warn({ address: request.ip, status }, 'A sign-in failed');
    return renderLogin(context, { next, held, name, error }, status);
  };

  try {
    if ((await site.gate.hasLogin()) && !(await site.gate.logIn(context, name, form.get('password') ?? ''))) {
      return await refuse(t('The name or the password is wrong.'), 422);
    }
  } catch (error) {
    if (error instanceof UnavailableError) return refuse(t(error.reason), 503);
    if (!(error instanceof TooManyAttemptsError)) throw error;
    reply.header('retry-after', error.seconds);
    return refuse(t(error.reason), 429);
  }
  request.log.info({ address: request.ip, user: name }, 'Signed in');
  if (!held) return context.redirect(next ?? urls.to('/'));
  const detail = t('What you sent before signing in is not saved yet.');
  return renderHeldForm(context, held, { title: t('You are signed in'), detail }, 200);
}
