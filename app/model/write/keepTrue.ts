import { BreadModel, stateOf } from '../BreadModel.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isParent } from '../mapping/Relation.js';
import { keysOf } from './carryOut.js';
import { restoreOnRollback } from './changes.js';
import type { Effect } from './planDelete.js';

/** Makes a record look as if it had been read with NULL in these fields. */
function clearKey(record: BreadModel, fields: readonly Field[]): void {
  const state = stateOf(record);
  const cleared = <T>(values: readonly T[]): (T | null)[] =>
    values.map((value, at) => (fields.some((field) => field.index === at) ? null : value));
  state.stored = state.stored && cleared(state.stored);
  state.baseline = state.baseline && cleared(state.baseline);
  for (const { name, relation } of fields) {
    Reflect.set(record, name, null);
    if (relation && Reflect.get(record, relation.name)) Reflect.set(record, relation.name, null);
  }
}

/** Brings the records that were loaded under `record` into line with what the delete did to their rows. */
export function keepTrue(mapping: Mapping, record: BreadModel, effects: readonly Effect[]): void {
  restoreOnRollback(mapping, record);
  stateOf(record).deleted = true;
  for (const relation of mapping.relations.values()) {
    const held: unknown = Reflect.get(record, relation.name);
    if (isParent(relation) || relation.through || !held) continue;
    const { target, foreign } = relation;
    const reached = effects.filter(({ dependent }) => dependent.child.table === target.table);
    const actions = new Map(
      reached.flatMap((effect) => keysOf(effect).map((key) => [target.encodeKey(key), effect.dependent.action])),
    );
    for (const child of [held].flat().filter((one) => one instanceof BreadModel)) {
      const action = actions.get(target.idOf(child) ?? '');
      if (!action || stateOf(child).deleted) continue;
      restoreOnRollback(target, child);
      if (relation.onDelete === 'setDelete') child.setDelete();
      if (action === 'cascade') keepTrue(target, child, effects);
      if (action === 'setNull') clearKey(child, foreign);
    }
  }
}
