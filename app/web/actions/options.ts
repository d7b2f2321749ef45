import { msg } from '../../messages/Message.js';
import type { ActionContext } from '../ActionContext.js';
import { Picker } from '../form/Picker.js';
import { HttpError } from '../HttpError.js';

/** The records that a picker finds for `q`, as JSON. `name` is a foreign key or a relationship of the model. */
export default async function options(context: ActionContext): Promise<string> {
  const name = context.query.get('name') ?? '';
  const picker = Picker.of(context.mapping(), name);
  if (!picker) throw new HttpError(400, msg('The parameter “name” must name a foreign key or a relationship.'));
  return context.json(await picker.search(context.query.get('q') ?? ''));
}
