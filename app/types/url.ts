import { msg } from '../messages/Message.js';
import type { PropertyType } from './PropertyType.js';
import { text } from './text.js';

/** Only web addresses fit, so a stored `javascript:` URL is shown as text and never as a link. */
function fits(value: string): boolean {
  return value === '' || (/^https?:\/\/\S+$/i.test(value) && URL.canParse(value));
}

export const url: PropertyType<string> = {
  ...text,
  name: 'url',
  widget: 'url',
  display: 'url',
  // A clipped address would be a link to the wrong place.
  large: false,

  schema(z) {
    const { text: message } = msg('Enter a web address that starts with https:// or http://.');
    return z.string(message).refine(fits, message);
  },

  parse: (typed) => typed.trim(),
  load: (stored) => (typeof stored === 'string' && fits(stored) ? stored : undefined),
};
