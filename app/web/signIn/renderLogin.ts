import type { ActionContext } from '../ActionContext.js';
import { type HeldForm, packForm } from './heldForm.js';

export interface LoginPage {
  /** Where to go afterwards. */
  next: string | null;
  held?: HeldForm | null;
  name?: string;
  error?: string;
}

export function renderLogin(context: ActionContext, page: LoginPage, status = 200): Promise<string> {
  const { next, held, name = '', error = null } = page;
  context.reply.header('cache-control', 'no-store');
  const variables = { next, held: held ? packForm(held) : null, name, error };
  return context.render('pages/login', { ...variables, title: context.t('Sign in'), bare: true }, status);
}
