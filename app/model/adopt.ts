import { BreadModel, stateOf } from './BreadModel.js';
import type { Field } from './mapping/Field.js';
import type { Mapping } from './mapping/Mapping.js';

function refuse(mapping: Mapping, given: string): never {
  throw new TypeError(`${mapping.manager.constructor.name} takes records of ${mapping.name}, and was given ${given}.`);
}

/** A record's state goes by the position of its fields, which a change of the schema can shift. */
function carryOver(record: BreadModel, from: Mapping, to: Mapping): void {
  const state = stateOf(record);
  const { stored, baseline, misfits, masked, given, exact } = state;
  const reorder = <T>(values: readonly T[]): (T | undefined)[] =>
    to.fields.map((field) => values[from.byName.get(field.name)?.index ?? -1]);
  const successors = (fields: Iterable<Field>): Field[] => [...fields].flatMap(({ name }) => to.byName.get(name) ?? []);
  state.mapping = to;
  state.stored = stored && reorder(stored);
  state.baseline = baseline && reorder(baseline);
  state.misfits = misfits && successors(misfits);
  state.masked = masked && new Set(successors(masked));
  state.given = given && new Set(successors(given));
  state.exact =
    exact && new Map([...exact].flatMap(([field, value]) => successors([field]).map((one) => [one, value] as const)));
}

/** Makes sure that a record which a caller handed in is one of this mapping, so that its key names the right row. */
export function adopt<M extends BreadModel>(mapping: Mapping, record: M): M {
  if (!(record instanceof BreadModel)) refuse(mapping, 'a plain value. Make one with get or newRecord');
  const own = stateOf(record).mapping;
  if (own === mapping) return record;
  const fits = own ? own.name === mapping.name : record instanceof mapping.manager.fetchClass;
  if (!fits) refuse(mapping, `one of ${own?.name ?? record.constructor.name}`);
  if (own) carryOver(record, own, mapping);
  return record;
}
