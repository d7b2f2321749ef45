import { sql } from 'kysely';
import { ConstraintError } from '../../db/errors.js';
import { msg } from '../../messages/Message.js';
import type { RowKey } from '../../model/keys.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { fetchList } from '../../model/read/fetchRecords.js';
import { aliasedTable, write } from '../../model/read/run.js';
import { readStoredRows, whereKeys } from '../../model/read/storedRows.js';
import type { StoredRow } from '../../model/WriteObserver.js';
import { planDelete } from '../../model/write/planDelete.js';
import { ignoredError, observe, toWrites } from '../../model/write/writeRows.js';
import { isMapped, type MappedEntry, readEntries } from '../Entry.js';
import { findReplaced } from '../lineage.js';
import { showsHistory } from '../visibleWrites.js';
import { requireVisible } from './permissions.js';
import { explain, gone, nameOf, overtaken, UndoError } from './refusals.js';
import { differing, idOfRow, lockRows } from './rows.js';
import { runHook } from './runHook.js';

interface Doomed {
  entry: MappedEntry;
  key: RowKey;
  row: StoredRow;
}

/** Of the columns that differ from an add, those that someone changed, as against those that were only stamped. */
async function editedSince(entry: MappedEntry, columns: readonly string[]): Promise<string[]> {
  const { mapping } = entry;
  const later = await readEntries(mapping.database, (query) =>
    query
      .where('table_id', '=', mapping.table.id)
      .where('record_key', '=', entry.key)
      .where('id', '>', entry.id)
      .where('action', '=', 'edit')
      .orderBy('id', 'desc')
      .limit(100),
  );
  return columns.filter((name) => {
    const latest = later.find((edit) => edit.after.has(name));
    if (latest) return !latest.stamped.includes(name);
    // A child's trigger may stamp its parent, and history sees nothing of that.
    const column = mapping.table.columns.find((one) => one.name === name);
    const isTime = column?.kind === 'datetime' || mapping.fieldForColumn(name)?.type.kind === 'datetime';
    return !(isTime && (column?.default || !mapping.fieldForColumn(name)?.update));
  });
}

/** Deletes the rows that one change added, and never any others. */
export class Removal {
  /** The entries that were dealt with ahead of their turn. */
  readonly #early = new Set<number>();
  /** The rows that are waiting for those that refer to them, so that a cycle ends. */
  readonly #waiting = new Set<string>();
  readonly #postponed: [Mapping, readonly MappedEntry[]][] = [];

  constructor(private readonly keyOf: (entry: MappedEntry) => RowKey) {}

  /** Rows that others still refer to wait for `finish`, since the rest of the undo may release them. */
  async remove(mapping: Mapping, entries: readonly MappedEntry[]): Promise<void> {
    const doomed = await this.#check(mapping, entries);
    const referrers = await planDelete(
      mapping,
      doomed.map(({ row }) => row),
      true,
    );
    if (referrers.length > 0) this.#postponed.push([mapping, entries]);
    else await this.#carryOut(mapping, doomed);
  }

  async finish(): Promise<void> {
    for (const [mapping, entries] of this.#postponed.splice(0)) await this.#removeNow(mapping, entries);
  }

  async #removeNow(mapping: Mapping, entries: readonly MappedEntry[]): Promise<void> {
    const doomed = await this.#check(
      mapping,
      entries.filter((entry) => !this.#early.has(entry.id)),
    );
    if (!doomed[0]) return;
    await this.#clearReferrers(mapping, doomed, doomed[0].entry.change);
    await this.#carryOut(mapping, doomed);
  }

  async #carryOut(mapping: Mapping, doomed: readonly Doomed[]): Promise<void> {
    const { database, manager } = mapping;
    const where = whereKeys(
      mapping,
      doomed.map(({ key }) => key),
    );
    const hooked = manager.overrides('beforeDelete') || manager.overrides('afterDelete');
    const records = hooked ? await database.unrestricted(() => fetchList(mapping, { where })) : [];
    for (const record of records) await runHook(mapping, () => manager.beforeDelete(record));
    await this.#delete(mapping, doomed);
    await observe(
      mapping,
      doomed.flatMap(({ row }) => toWrites(mapping, row, null)),
    );
    for (const record of records) await runHook(mapping, () => manager.afterDelete(record));
  }

  async #check(mapping: Mapping, entries: readonly MappedEntry[]): Promise<Doomed[]> {
    if (entries.length === 0) return [];
    const keys = entries.map(this.keyOf);
    const rows = await lockRows(mapping, keys, 'delete');
    const replaced = await findReplaced(mapping, entries);
    if (rows.size === keys.length) await requireVisible(mapping, keys);
    const doomed: Doomed[] = [];
    for (const entry of entries) {
      const key = this.keyOf(entry);
      const row = rows.get(mapping.encodeKey(key));
      if (!row || (replaced.has(entry) && mapping.encodeKey(key) === entry.key)) throw await gone(entry);
      const different = differing(mapping, entry.after, row);
      const edited = different.length > 0 ? await editedSince(entry, different) : [];
      if (edited.length > 0) throw await overtaken(entry, edited);
      doomed.push({ entry, key, row });
    }
    return doomed;
  }

  /** Rows that refer to the doomed ones go first if the same change added them. Any other stops the undo. */
  async #clearReferrers(mapping: Mapping, doomed: readonly Doomed[], change: number): Promise<void> {
    const nameRow = (owner: Mapping, row: StoredRow): string => `${owner.table.id}\0${idOfRow(owner, row)}`;
    const rows = doomed.map(({ row }) => row);
    for (const row of rows) this.#waiting.add(nameRow(mapping, row));
    for (;;) {
      const effects = await planDelete(mapping, rows, true);
      const [referrer] = effects.flatMap(({ dependent, rows: found }) =>
        found.filter((row) => !this.#waiting.has(nameRow(dependent.child, row))).map((row) => ({ dependent, row })),
      );
      if (!referrer) break;
      const { child } = referrer.dependent;
      const added = await readEntries(mapping.database, (query) =>
        query
          .where('table_id', '=', child.table.id)
          .where('record_key', '=', idOfRow(child, referrer.row))
          .where('change_id', '=', change)
          .where('action', '=', 'add')
          .limit(1),
      );
      const own = added.filter(isMapped).find((entry) => !this.#early.has(entry.id));
      if (!own) {
        const record = doomed.length === 1 && doomed[0] ? await nameOf(doomed[0].entry) : msg('A record');
        throw new UndoError(
          showsHistory(child)
            ? msg('{record} cannot be removed, because {model} has come to refer to it since.', {
                record,
                model: child.label,
              })
            : msg('{record} cannot be removed while other records refer to it.', { record }),
        );
      }
      await this.#removeNow(own.mapping, [own]);
      this.#early.add(own.id);
    }
    for (const row of rows) this.#waiting.delete(nameRow(mapping, row));
  }

  async #delete(mapping: Mapping, doomed: readonly Doomed[]): Promise<void> {
    const keys = doomed.map(({ key }) => key);
    const query = sql`delete from ${aliasedTable(mapping)} where ${whereKeys(mapping, keys)}`;
    try {
      const { affected } = await mapping.database.transaction(() => write(mapping, query));
      if (affected < keys.length && (await readStoredRows(mapping, keys, [])).length > 0) throw ignoredError();
    } catch (error) {
      if (doomed.length === 1 && doomed[0]) throw await explain(doomed[0].entry, error);
      if (!(error instanceof ConstraintError)) throw error;
      // One at a time, children go before their parents, and the row at fault can be named.
      for (const one of doomed) await this.#delete(mapping, [one]);
    }
  }
}
