import type { ActionContext } from '../../ActionContext.js';
import { answer, recordAnswer } from '../../api/answer.js';
import { BodyReader } from '../../api/BodyReader.js';
import { lockRecord } from '../../api/entityTag.js';
import { parseShape } from '../../api/parseShape.js';
import { readMembers } from '../../api/readMembers.js';

export default async function update(context: ActionContext): Promise<string> {
  const mapping = context.mapping('edit');
  const { manager } = mapping;
  const shape = await parseShape(mapping, context.query);
  // The body is read before the lock is taken, or a slow client would hold up every other writer.
  const members = await readMembers(context);
  const changed = await context.database.transaction(async () => {
    const record = await new BodyReader(mapping, await lockRecord(context), shape.branches).read(members);
    const hasLinks = [...members.keys()].some((name) => mapping.relations.get(name)?.through);
    await (hasLinks ? manager.persist(record) : manager.update(record));
    return recordAnswer(context, record, shape);
  });
  return answer(context, changed);
}
