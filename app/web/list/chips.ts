import { type Message, msg, type Translate } from '../../messages/Message.js';
import type { BreadModel } from '../../model/BreadModel.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Operator } from '../../types/PropertyType.js';
import { columnFor } from './Column.js';
import { joinedTitle } from './cells.js';
import { choicesOf } from './choicesOf.js';
import type { ListAddress } from './ListAddress.js';
import type { ListFilter } from './parseFilter.js';
import { RelatedOptions } from './RelatedOptions.js';

export const OPERATOR_LABELS: Record<Operator | 'notnull', Message> = {
  eq: msg('is'),
  ne: msg('is not'),
  contains: msg('contains'),
  startswith: msg('starts with'),
  lt: msg('is less than'),
  lte: msg('is at most'),
  gt: msg('is more than'),
  gte: msg('is at least'),
  in: msg('is one of'),
  isnull: msg('has no value'),
  notnull: msg('has a value'),
};

/** A filter that is in force. */
export interface Chip {
  filter: ListFilter;
  label: string;
  operator: string;
  value: string;
  /** The list without it. */
  url: string;
}

async function valueText(
  mapping: Mapping,
  filter: ListFilter,
  match: BreadModel | undefined,
  t: Translate,
): Promise<string> {
  const { field, relation, custom, operator, operand, text } = filter;
  if (custom?.source === 'bool') return t(text === 'true' ? msg('Yes') : msg('No'));
  if (custom) return custom.options.find((option) => String(option.value) === text)?.label ?? text;
  const joined = operator === 'eq' && match && field?.relation && joinedTitle(columnFor(field), match);
  if (joined) return joined;
  if (operator === 'eq' || operator === 'ne') {
    const [related] = (await RelatedOptions.of(mapping, (field ?? relation)?.name ?? '')?.find(operand)) ?? [];
    const choice = field && choicesOf(field, t)?.find(({ value }) => value === String(operand));
    if (related) return related.label;
    if (choice) return choice.label;
  }
  return text === '' ? '“”' : text;
}

/** `match` is any record of the list. Its joined titles save looking up the records that are filtered by. */
export async function chips(
  mapping: Mapping,
  filters: ListFilter[],
  match: BreadModel | undefined,
  address: ListAddress,
  t: Translate,
): Promise<Chip[]> {
  const made: Chip[] = [];
  for (const filter of filters) {
    const isNull = filter.operator === 'isnull';
    made.push({
      filter,
      label: filter.label,
      operator: t(OPERATOR_LABELS[isNull && !filter.operand ? 'notnull' : filter.operator]),
      value: isNull ? '' : await valueText(mapping, filter, match, t),
      url: address.without(filter.parameter, filter.given),
    });
  }
  return made;
}
