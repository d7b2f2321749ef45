import { msg } from '../../messages/Message.js';
import type { ActionContext } from '../ActionContext.js';

export default async function signOut(context: ActionContext): Promise<string> {
  const { site, urls } = context;
  if (!(await site.gate.hasLogin())) return context.redirect(urls.to('/'));
  await site.gate.logOut(context);
  return context.redirect(urls.to('/login'), msg('You have signed out.'));
}
