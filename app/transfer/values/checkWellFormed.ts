import { msg } from '../../messages/Message.js';
import { ValueError } from '../../types/PropertyType.js';

/** An escape such as \ud83d can spell what UTF-8 cannot hold, and a driver would store another character for it. */
export function checkWellFormed(text: string): void {
  if (!/\p{Surrogate}/u.test(text)) return;
  throw new ValueError(msg('This text holds half of a surrogate pair, which cannot be stored.'));
}
