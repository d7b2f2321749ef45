import { msg } from '../messages/Message.js';
import { type PropertyType, ValueError } from './PropertyType.js';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const INVALID = msg('Enter a UUID, such as 123e4567-e89b-12d3-a456-426614174000.');

export const uuid: PropertyType<string> = {
  name: 'uuid',
  kind: 'text',
  widget: 'text',
  display: 'code',
  operators: ['eq', 'ne', 'in', 'startswith', 'contains', 'isnull'],
  columns: ['uuid', 'text'],
  fieldType: 'string',

  schema: (z) => z.string(INVALID.text).regex(UUID, INVALID.text),

  parse(text) {
    const value = text
      .trim()
      .replace(/^\{(.*)\}$/, '$1')
      .replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5');
    if (!UUID.test(value)) throw new ValueError(INVALID);
    return value;
  },

  load: (stored) => (typeof stored === 'string' && UUID.test(stored) ? stored : undefined),
  store: (value) => value,
  format: (value) => value,
  equivalents: (stored) => (typeof stored === 'string' ? [stored.toLowerCase(), stored.toUpperCase()] : []),
};
