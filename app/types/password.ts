import { msg } from '../messages/Message.js';
import type { PropertyType } from './PropertyType.js';
import { hashPassword } from './passwordHash.js';

/** A loaded record holds the hash. Any other text that is put there is a new password. */
export const password: PropertyType<string> = {
  name: 'password',
  kind: 'text',
  widget: 'password',
  operators: [],
  columns: ['text', 'longText'],
  secret: true,
  fieldType: 'string',

  schema: (z) => z.string(msg('Enter text.').text).max(1024, msg('Use at most 1,024 characters.').text),
  parse: (text) => text,
  load: (stored) => String(stored),
  store: (value) => hashPassword(value),
  format: () => '••••••••',
  toInput: () => '',
};
