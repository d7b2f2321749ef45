import { msg } from '../messages/Message.js';
import { type PropertyType, ValueError } from './PropertyType.js';

const SPELLINGS = [
  '1/0',
  'true/false',
  'True/False',
  'TRUE/FALSE',
  't/f',
  'T/F',
  'y/n',
  'Y/N',
  'yes/no',
  'Yes/No',
  'YES/NO',
  'on/off',
].map((pair) => pair.split('/'));
const INVALID = msg('Choose yes or no.');
const YES = msg('Yes').text;
const NO = msg('No').text;

function read(text: string): boolean | undefined {
  const pair = SPELLINGS.find((one) => one.includes(text));
  return pair && pair[0] === text;
}

export const bool: PropertyType<boolean> = {
  name: 'bool',
  kind: 'bool',
  widget: 'checkbox',
  display: 'bool',
  operators: ['eq', 'ne', 'isnull'],
  columns: ['bool', 'int', 'text', 'decimal'],
  spelled: true,
  fieldType: 'boolean',

  schema: (z) => z.boolean(INVALID.text),

  parse(text) {
    const value = read(text.trim().toLowerCase());
    if (value === undefined) throw new ValueError(INVALID);
    return value;
  },

  load: (stored) => (typeof stored === 'object' ? undefined : read(String(stored))),

  store(given, context) {
    // A condition is not validated, and JavaScript would take the text "false" for true.
    const value = typeof given === 'string' ? bool.parse(given, context) : given;
    const { like } = context;
    const pair = typeof like === 'string' ? SPELLINGS.find((one) => one.includes(like)) : undefined;
    return pair?.[value ? 0 : 1] ?? (value ? 1n : 0n);
  },

  format: (value) => (value ? YES : NO),
  choices: () => [
    { value: 'true', label: YES },
    { value: 'false', label: NO },
  ],
};
