import { toStored } from '../db/values.js';
import { type Message, msg } from '../messages/Message.js';
import { EQUALITY, type Option, type PropertyType, ValueError } from './PropertyType.js';

function notAnOption(options: readonly Option[]): Message {
  return msg('Choose one of: {options}.', {
    options: options
      .slice(0, 20)
      .map((option) => option.label)
      .join(', '),
  });
}

function find(options: readonly Option[], text: string): Option | undefined {
  return options.find((option) => String(option.value) === text);
}

export const list: PropertyType<string | number> = {
  name: 'list',
  kind: 'text',
  widget: 'select',
  display: 'badge',
  operators: EQUALITY,
  needsOptions: true,

  schema: (z, { options }) =>
    z.literal(
      options.map((option) => option.value),
      String(notAnOption(options)),
    ),

  parse(text, { options }) {
    const loose = text.trim().toLowerCase();
    const near = options.filter(
      ({ value, label }) => String(value).toLowerCase() === loose || label.toLowerCase() === loose,
    );
    const option = find(options, text) ?? (near.length === 1 ? near[0] : undefined);
    if (!option) throw new ValueError(notAnOption(options));
    return option.value;
  },

  load: (stored, { options }) => (typeof stored === 'object' ? undefined : find(options, String(stored))?.value),
  store: (value) => toStored(value),
  format: (value, { options }) => find(options, String(value))?.label ?? String(value),
  choices: ({ options }) => options,
};
