import type { ActionContext } from '../ActionContext.js';
import { localUrl } from './localUrl.js';

/** A form that was sent and could not be taken. The page carries it, so that no server has to remember it. */
export interface HeldForm {
  url: string;
  fields: URLSearchParams;
  /** The names of attached files, which a page cannot carry. */
  files: string[];
}

/** The form that this request sent, if it sent one. */
export function holdForm({ request, urls, body }: ActionContext): HeldForm | null {
  const url = localUrl(request.url, urls);
  if (request.method !== 'POST' || url === null || body.form.size === 0) return null;
  return { url, fields: body.form, files: [...body.files.values()].map((file) => file.filename) };
}

/** As one value, so that its fields cannot mix with those of the sign-in form that carries it. */
export function packForm({ url, fields, files }: HeldForm): string {
  const entries = [['url', url], ['fields', fields.toString()], ...files.map((name) => ['file', name])];
  return Buffer.from(new URLSearchParams(entries as [string, string][]).toString()).toString('base64url');
}

export function unpackForm({ form, urls }: ActionContext): HeldForm | null {
  const packed = new URLSearchParams(Buffer.from(form.get('_bread_held') ?? '', 'base64url').toString());
  const url = localUrl(packed.get('url'), urls);
  if (url === null) return null;
  return { url, fields: new URLSearchParams(packed.get('fields') ?? ''), files: packed.getAll('file') };
}

/** A page with one button, which sends the form again. */
export function renderHeldForm(
  context: ActionContext,
  held: HeldForm,
  page: { title: string; detail: string },
  status: number,
): Promise<string> {
  context.reply.header('cache-control', 'no-store');
  return context.render('pages/resend', { ...page, held, bare: true }, status);
}
