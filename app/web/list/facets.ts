import { msg, type Translate } from '../../messages/Message.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Criteria } from '../../model/queryOptions.js';
import { countByValue } from '../../model/read/counts.js';
import { Exact } from '../../types/PropertyType.js';
import { columnsOf } from './Column.js';
import { filterText } from './keyText.js';
import type { ListAddress } from './ListAddress.js';
import { ParameterError } from './ParameterError.js';
import { filterParameter } from './parseFilter.js';
import { RelatedOptions } from './RelatedOptions.js';
import { withinTime } from './withinTime.js';

const PARAMETER = '_bread_facet';
const MAX_BARS = 12;
const MAX_FACETS = 6;

interface Bar {
  /** Null for NULL. */
  label: string | null;
  count: number;
  /** Null for a value that does not fit its type, which only a foreign key's filter can ask for. */
  url: string | null;
}

export interface Facet {
  label: string;
  /** Switches it on or off. */
  url: string;
  shown: boolean;
  /** Null if it is not shown, or was stopped at the time limit. */
  bars: Bar[] | null;
  more: boolean;
}

async function bars(field: Field, criteria: Criteria, address: ListAddress, t: Translate): Promise<Bar[]> {
  const counts = await countByValue(field.mapping, field.name, criteria, MAX_BARS + 1);
  const keys = counts.filter(({ stored }) => stored !== null).map(({ stored }) => new Exact(stored));
  const related = (await RelatedOptions.of(field.mapping, field.name)?.find({ in: keys })) ?? [];
  const merged = new Map<string | null, Bar>();
  for (const { stored, count } of counts) {
    // Yes may be stored in several spellings.
    const text = stored === null ? null : filterText(field, stored);
    const { kind, text: shown } = field.showStored(stored);
    const title =
      related.find(({ value }) => value === text)?.label ??
      (field.type.kind === 'bool' && kind === 'value' ? t(shown) : shown);
    const parameter = filterParameter(field.name, text === null ? 'isnull' : 'eq');
    merged.set(text, {
      label: text === null ? null : title,
      count: count + (merged.get(text)?.count ?? 0),
      url: kind === 'misfit' && !field.relation ? null : address.with(parameter, text ?? 'true'),
    });
  }
  return [...merged.values()];
}

/** A facet for each choice, yes/no and foreign key. Only those that the address asks for are counted. */
export async function facets(
  mapping: Mapping,
  criteria: Criteria,
  address: ListAddress,
  t: Translate,
): Promise<Facet[]> {
  const fields = columnsOf(mapping)
    .filter(({ field, relation }) => field.type.choices || (relation?.native.length === 1 && !relation.variants))
    .map(({ field }) => field);
  const asked = address.pairs().flatMap(([name, value]) => (name === PARAMETER ? [value] : []));
  if (asked.length > MAX_FACETS || !asked.every((name) => fields.some((field) => field.name === name))) {
    throw new ParameterError(PARAMETER, msg('Name up to {max} choices or foreign keys.', { max: MAX_FACETS }));
  }

  const made: Facet[] = [];
  for (const field of fields) {
    const shown = asked.includes(field.name);
    const found = shown ? await withinTime(() => bars(field, criteria, address, t)) : null;
    const others = asked.filter((name) => name !== field.name).slice(1 - MAX_FACETS);
    const next = (shown ? others : [...others, field.name]).map((name): [string, string] => [PARAMETER, name]);
    const url = address.to([...address.pairs(PARAMETER), ...next]);
    made.push({ label: field.label, url, shown, bars: found?.slice(0, MAX_BARS) ?? null, more: !!found?.[MAX_BARS] });
  }
  return made;
}
