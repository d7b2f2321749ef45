import type { ActionContext } from '../ActionContext.js';
import { localUrl } from '../signIn/localUrl.js';
import { renderLogin } from '../signIn/renderLogin.js';

export default async function login(context: ActionContext): Promise<string> {
  const { site, urls, query, user } = context;
  const next = localUrl(query.get('next'), urls);
  if (user || !(await site.gate.hasLogin())) return context.redirect(next ?? urls.to('/'));
  return renderLogin(context, { next });
}
