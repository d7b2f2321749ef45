import { msg } from '../../messages/Message.js';
import type { ActionContext } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';

export default function asset({ site, params, request, reply }: ActionContext): Buffer {
  const file = site.assets.get(params['*'] ?? '');
  if (!file) throw new HttpError(404, msg('There is no page at this address.'));
  // During an upgrade a page may ask for another version's file, which must not be kept under that address.
  if (params.version === site.assets.version) reply.header('cache-control', 'public, max-age=31536000, immutable');
  reply.type(file.type).header('vary', 'accept-encoding');
  if (!/\bgzip\b(?!;\s*q=0(\.0*)?(,|$))/.test(request.headers['accept-encoding'] ?? '')) return file.content;
  reply.header('content-encoding', 'gzip');
  return file.gzipped;
}
