import { msg } from '../messages/Message.js';
import type { PropertyType } from './PropertyType.js';
import { text } from './text.js';

const ADDRESS = /^(?=.{3,320}$)[^\s@<>,;]+@[^\s@<>,;?&]+$/;

export const email: PropertyType<string> = {
  ...text,
  name: 'email',
  widget: 'email',
  display: 'email',

  schema(z) {
    const { text: message } = msg('Enter an email address, such as name@example.com.');
    return z.string(message).refine((value) => value === '' || ADDRESS.test(value), message);
  },

  parse: (typed) => typed.trim(),
  load: (stored) => (typeof stored === 'string' && (stored === '' || ADDRESS.test(stored)) ? stored : undefined),
};
