import { msg } from '../../messages/Message.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Criteria } from '../../model/queryOptions.js';
import { whereKeys } from '../../model/read/storedRows.js';
import { exportRows } from '../../transfer/exportRows.js';
import { FORMAT_NAMES, FORMATS } from '../../transfer/formats.js';
import type { ActionContext, ActionResult } from '../ActionContext.js';
import { HttpError } from '../HttpError.js';
import { parseListQuery } from '../list/parseListQuery.js';

/** A download holds a temporary file or a snapshot, so one that takes nothing for this long is cut off. */
const PATIENCE = 60_000;

function tickedRows(mapping: Mapping, ids: string[]): Criteria {
  const keys = ids.map((id) => mapping.decodeKey(id));
  if (keys.every((key) => key !== null)) return { where: whereKeys(mapping, keys) };
  throw new HttpError(400, msg('The parameter “{name}” names no row of this table.', { name: '_bread_key' }));
}

function attachment(name: string): string {
  const encoded = Buffer.from(name).toString('hex').replace(/../g, '%$&');
  const plain = name.replace(/[^\w.-]+/g, '_');
  return `attachment; filename="${plain}"${plain === name ? '' : `; filename*=UTF-8''${encoded}`}`;
}

/** The list that the parameters describe, all its pages, or else the ticked rows. */
export default async function exportList(context: ActionContext): Promise<ActionResult> {
  const { query, reply, request } = context;
  const mapping = context.mapping('export');
  const asked = query.get('_bread_format') ?? 'csv';
  const format = FORMAT_NAMES.find((name) => name === asked);
  if (!format) throw new HttpError(400, msg('Choose a format from: {names}.', { names: FORMAT_NAMES.join(', ') }));

  const { criteria, orderBy, columns } = await parseListQuery(mapping, query);
  const ticked = query.has('_bread_all') ? [] : query.getAll('_bread_key');
  const wanted = ticked.length > 0 ? tickedRows(mapping, ticked) : criteria;
  const rows = await exportRows(mapping, { ...wanted, orderBy, columns, format, patience: PATIENCE });
  // Fastify would read the whole of a stream to answer HEAD, and never see a socket that closed during the query.
  if (request.method === 'HEAD' || request.socket.destroyed) rows.destroy();

  const { mediaType, extensions } = FORMATS[format];
  reply.type(mediaType).header('content-disposition', attachment(`${mapping.name}${extensions[0]}`));
  return rows.destroyed ? '' : rows;
}
