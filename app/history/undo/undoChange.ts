import { msg } from '../../messages/Message.js';
import type { BreadDatabase } from '../../model/BreadDatabase.js';
import { NotFoundError } from '../../model/errors.js';
import type { RowKey } from '../../model/keys.js';
import { Store } from '../../store/Store.js';
import { readChanges } from '../Change.js';
import { isMapped, type MappedEntry, readEntries } from '../Entry.js';
import { History } from '../History.js';
import { findReplaced } from '../lineage.js';
import { mayUndo } from './permissions.js';
import { Removal } from './Removal.js';
import { Restoration } from './Restoration.js';
import { forbidden, gone, schemaChanged, UndoError } from './refusals.js';
import { revertEdit } from './revertEdit.js';

const WRITES_PER_READ = 250;
/** Restored rows are held until they are finished, which bounds the memory that a large undo takes. */
const ROWS_HELD = 20_000;

export function noSuchChange(): NotFoundError {
  return new NotFoundError(msg('This change is not in the history. It may have been pruned.'));
}

/** A change's writes, last first, in runs of one model and action that fit in a statement. */
async function* runsOf(database: BreadDatabase, change: number): AsyncGenerator<[MappedEntry, ...MappedEntry[]]> {
  for (let before = Number.MAX_SAFE_INTEGER; ; ) {
    const entries = await readEntries(database, (query) =>
      query.where('change_id', '=', change).where('id', '<', before).orderBy('id', 'desc').limit(WRITES_PER_READ),
    );
    let run: [MappedEntry, ...MappedEntry[]] | undefined;
    for (const entry of entries) {
      if (!isMapped(entry)) throw schemaChanged();
      const fits = run && (run.length + 1) * entry.before.size <= database.engine.maxParameters;
      if (run && fits && run[0].mapping === entry.mapping && run[0].action === entry.action) run.push(entry);
      else {
        if (run) yield run;
        run = [entry];
      }
      before = entry.id;
    }
    if (!run) return;
    yield run;
  }
}

async function revert(database: BreadDatabase, change: number): Promise<void> {
  const restoration = new Restoration();
  const keyOf = ({ mapping, key }: MappedEntry): RowKey => {
    const found = restoration.renumbered.get(`${mapping.table.id}\0${key}`) ?? mapping.decodeKey(key);
    if (!found) throw schemaChanged();
    return found;
  };
  const removal = new Removal(keyOf);
  for await (const run of runsOf(database, change)) {
    const [{ mapping, action }] = run;
    if (action !== 'delete' || restoration.size >= ROWS_HELD) await restoration.finish();
    if (action === 'delete') await restoration.restore(mapping, run);
    else if (action === 'add') await removal.remove(mapping, run);
    else {
      const replaced = await findReplaced(mapping, run);
      for (const entry of run) {
        const key = keyOf(entry);
        if (replaced.has(entry) && mapping.encodeKey(key) === entry.key) throw await gone(entry);
        await revertEdit(entry, key);
      }
    }
  }
  await restoration.finish();
  await removal.finish();
}

/** Takes back all of a change or none of it, as the current user. Gives the change that this is recorded as. */
export async function undoChange(database: BreadDatabase, id: string): Promise<string> {
  const history = History.of(database);
  if (!history) throw database.readOnly ? forbidden() : new UndoError(msg('History is switched off.'));
  if (!/^\d{1,15}$/.test(id)) throw noSuchChange();
  return database.transaction(async () => {
    // Of two undos at once, the second waits here and then finds the first.
    const changes = Store.of(database.connection).query.selectFrom('_bread_changes');
    await changes.select('id').where('id', '=', Number(id)).forUpdate().execute();
    const [change] = await readChanges(database, [Number(id)]);
    if (!change) throw noSuchChange();
    if (!mayUndo(change)) throw forbidden();
    if (change.undoneBy !== null) throw new UndoError(msg('This change has been undone already.'));
    if (change.tallies.some(({ mapping }) => !mapping || mapping.readOnlyReason)) throw schemaChanged();
    const undo = await history.beginUndo(change.id, database.user);
    await revert(database, change.id);
    if (history.current === undo) throw new UndoError(msg('Everything is already as it was before this change.'));
    return String(undo.id);
  });
}
