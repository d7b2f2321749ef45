import { msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import { decodeText } from '../../model/keys.js';
import type { ActionContext } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';
import { imageType } from '../imageType.js';

/** Sends a BLOB. Only a raster image is shown in the browser, and nothing that was uploaded can run. */
export default async function file(context: ActionContext): Promise<Buffer> {
  const mapping = context.mapping();
  const field = mapping.byName.get(decodeText(context.params.field ?? '') ?? '');
  const open = field && !field.type.secret && !accessTo(mapping).hidden.has(field);
  const stored = open ? field.storedIn(await context.record()) : null;
  const bytes = typeof stored === 'string' && field?.type.kind === 'bytes' ? Buffer.from(stored) : stored;
  if (!field || !Buffer.isBuffer(bytes)) throw new HttpError(404, msg('There is no such file.'));

  const image = imageType(bytes);
  const stem = `${mapping.name}-${context.params.id}-${field.name}`.replace(/[^\w-]+/g, '_').slice(0, 100);
  const disposition = image && !context.query.has('download') ? 'inline' : 'attachment';
  context.reply.headers({
    'content-type': image ?? 'application/octet-stream',
    'content-disposition': `${disposition}; filename="${stem}.${image?.split('/')[1] ?? 'bin'}"`,
    'content-security-policy': "sandbox; default-src 'none'",
    'cross-origin-resource-policy': 'same-origin',
  });
  return bytes;
}
