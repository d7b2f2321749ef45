import type { ActionContext } from '../../ActionContext.js';
import { answer, recordAnswer } from '../../api/answer.js';
import { BodyReader } from '../../api/BodyReader.js';
import { parseShape } from '../../api/parseShape.js';
import { readMembers } from '../../api/readMembers.js';

export default async function create(context: ActionContext): Promise<string> {
  const mapping = context.mapping('add');
  const shape = await parseShape(mapping, context.query);
  const members = await readMembers(context);
  const { id, added } = await context.database.transaction(async () => {
    const record = await mapping.manager.add(await new BodyReader(mapping, null, shape.branches).read(members));
    return { id: mapping.idOf(record), added: await recordAnswer(context, record, shape) };
  });
  if (id !== null) context.reply.header('location', context.urls.api(mapping.name, id));
  return answer(context, added, 201);
}
