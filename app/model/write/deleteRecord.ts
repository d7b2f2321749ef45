import { ConstraintError } from '../../db/errors.js';
import { msg, verbatim } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import { BreadModel, stateOf } from '../BreadModel.js';
import { ForbiddenError, goneError, ValidationError } from '../errors.js';
import type { RowKey } from '../keys.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { AnyRecord, Key } from '../queryOptions.js';
import { fetchByKey } from '../read/fetchRecords.js';
import { readRow, readStoredRows } from '../read/storedRows.js';
import type { Write } from '../WriteObserver.js';
import { carryOut, keysOf } from './carryOut.js';
import { reveal } from './changes.js';
import { keepTrue } from './keepTrue.js';
import { type Effect, linkingColumns, planDelete } from './planDelete.js';
import { type Consequence, previewDelete, toConsequences } from './previewDelete.js';
import { deleteRow, observe, toWrites } from './writeRows.js';

/** Other records still point to the one that was to be deleted. */
export class BlockedError extends ValidationError {}

function blockedError(consequences: readonly Consequence[]): BlockedError {
  const problems = consequences
    .filter(({ action }) => action === 'restrict')
    .map(({ mapping, examples }) => ({
      property: null,
      message:
        examples.length > 0
          ? msg('It cannot be deleted while {model} refers to it: {titles}.', {
              model: mapping.label,
              titles: examples.map((record) => mapping.titleOf(record)).join(', '),
            })
          : msg('It cannot be deleted while other records refer to it.'),
    }));
  return new BlockedError(
    problems.length > 0 ? problems : msg('It cannot be deleted while other records refer to it.'),
  );
}

/** The rows that are about to go or change, as they are now. */
async function snapshot(effects: readonly Effect[]): Promise<Write[]> {
  const writes: Write[] = [];
  for (const effect of effects) {
    const { child } = effect.dependent;
    for (const row of await readStoredRows(child, keysOf(effect))) writes.push(...toWrites(child, row, null));
  }
  return writes;
}

function hasDeclaredAction(mapping: Mapping, seen = new Set<Mapping>()): boolean {
  if (seen.has(mapping)) return false;
  seen.add(mapping);
  return mapping.dependents.some(
    ({ relation, action, child }) => relation || (action === 'cascade' && hasDeclaredAction(child, seen)),
  );
}

async function deleteLoaded(mapping: Mapping, record: AnyRecord, key: RowKey, given: Key): Promise<void> {
  const { database, manager } = mapping;
  reveal(record);
  await database.unrestricted(() => manager.beforeDelete(record));
  // Where nobody needs to know what goes with the row, the database is left to do it all at its own speed.
  const holdsChildren = given instanceof BreadModel && stateOf(given).related !== null;
  const plans = database.observer || accessTo(mapping).user || holdsChildren || hasDeclaredAction(mapping);
  const columns = database.observer ? undefined : linkingColumns(mapping);
  const row = plans ? await readRow(mapping, key, columns, 'delete') : null;
  const effects = row ? await planDelete(mapping, [row], false) : [];
  const blockers = effects.filter(({ dependent }) => dependent.action === 'restrict');
  if (blockers.some(({ dependent }) => dependent.relation)) throw blockedError(await toConsequences(blockers, true));
  if (accessTo(mapping).user && (await toConsequences(effects, false)).some(({ forbidden }) => forbidden)) {
    throw new ForbiddenError(msg('Deleting this would also change records that you are not allowed to change.'));
  }

  const deepestFirst = effects.filter((effect) => !blockers.includes(effect)).reverse();
  const goes = deepestFirst.filter(({ dependent }) => dependent.action === 'cascade');
  const changes = deepestFirst.filter(({ dependent }) => dependent.action !== 'cascade');
  const changed = database.observer ? await snapshot(changes.filter(({ dependent }) => !dependent.relation)) : [];
  const gone = database.observer ? await snapshot(goes) : [];
  await database.unrestricted(() => carryOut(mapping, key, deepestFirst));
  await deleteRow(mapping, key);
  for (const write of changed) {
    write.after = await readRow(write.mapping, write.key);
    write.asked = new Set(write.mapping.table.foreignKeys.flatMap((reference) => reference.columns));
  }
  await observe(mapping, [...changed, ...gone, ...toWrites(mapping, row, null)]);
  await database.unrestricted(() => manager.afterDelete(record));
  if (given instanceof BreadModel) keepTrue(mapping, given, effects);
}

export async function deleteRecord(mapping: Mapping, given: Key): Promise<void> {
  accessTo(mapping).require('delete');
  try {
    await mapping.database.transaction(async () => {
      const record = await fetchByKey(mapping, given, true);
      const key = record && mapping.keyOf(record);
      if (!record || !key) throw goneError();
      await deleteLoaded(mapping, record, key, given);
    });
  } catch (error) {
    if (!(error instanceof ConstraintError)) throw error;
    if (error.violation.kind !== 'foreignKey') throw new ValidationError(verbatim(error.message), { cause: error });
    const record = await mapping.database.locator.lockToWrite(() => fetchByKey(mapping, given));
    throw blockedError(record ? await previewDelete(mapping, [record]) : []);
  }
}
