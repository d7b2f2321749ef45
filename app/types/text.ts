import { msg } from '../messages/Message.js';
import { OPERATORS, type PropertyType } from './PropertyType.js';

export const text: PropertyType<string> = {
  name: 'text',
  kind: 'text',
  widget: 'text',
  operators: OPERATORS,
  textual: true,
  large: true,
  fieldType: 'string',

  schema: (z) => z.string(msg('Enter text.').text),
  parse: (typed) => typed,
  load: (stored) => (typeof stored === 'string' ? stored : undefined),
  store: (value) => value,
  format: (value) => value,
};
