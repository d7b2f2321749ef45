import type { ActionContext } from '../../ActionContext.js';
import { answer } from '../../api/answer.js';
import { parseListShape } from '../../api/parseShape.js';
import { RecordWriter } from '../../api/RecordWriter.js';
import { ListAddress } from '../../list/ListAddress.js';

export default async function list(context: ActionContext): Promise<string> {
  const { query, urls } = context;
  const mapping = context.mapping();
  const { criteria, orderBy, size, cursor, page, fields, branches } = await parseListShape(mapping, query);
  // BLOBs and long texts that nobody asked for stay in the database. A hook may build other values from them.
  const preview = !fields.some((field) => mapping.isPreviewed(field)) && !mapping.manager.overrides('afterLoad');
  const found = await mapping.manager.getPage({ ...criteria, orderBy, size, cursor, page, preview });
  const data = await new RecordWriter().write(mapping, found.records, branches, fields);
  const next = found.next && new ListAddress(urls.api(mapping.name), query).with('cursor', found.next);
  return answer(context, { body: `{"data":[${data.join(',')}],"next":${JSON.stringify(next)}}` });
}
