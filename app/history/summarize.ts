import { accessTo } from '../model/Access.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import type { Change, Tally } from './Change.js';
import { type Entry, readEntries } from './Entry.js';
import { showsHistory, type VisibleWrite, visibleWrites } from './visibleWrites.js';

/** How far into a change the rows that a restricted user may see are looked for. */
const WRITES_SEARCHED = 200;

/** What a change did to one model, as far as the user may know. With `more`, there may be others than those counted. */
export interface Summary {
  first: VisibleWrite;
  count: number;
  more: boolean;
}

/** Whether the count would tell of rows, or of edits to fields, that the user may not see. */
function tellsTooMuch({ mapping, action }: Tally): boolean {
  const access = mapping && accessTo(mapping);
  return access !== undefined && (access.rows !== null || (action === 'edit' && access.hidden.size > 0));
}

/** What was acted on comes first: a delete records it after its children, and links only ever follow. */
function byImportance(tallies: readonly Tally[]): Tally[] {
  const ordered =
    tallies.every(({ action }) => action !== 'add') && tallies.at(-1)?.action === 'delete'
      ? tallies.toReversed()
      : tallies;
  return ordered.toSorted((a, b) => Number(a.mapping?.isLink) - Number(b.mapping?.isLink));
}

async function search(database: BreadDatabase, change: Change, tally: Tally): Promise<Summary[]> {
  const entries = await readEntries(database, (query) =>
    query.where('change_id', '=', change.id).where('id', '>=', tally.firstWrite).orderBy('id').limit(WRITES_SEARCHED),
  );
  const own = entries.filter((entry) => entry.mapping === tally.mapping && entry.action === tally.action);
  const writes = await visibleWrites(own);
  return writes[0] ? [{ first: writes[0], count: writes.length, more: own.length < tally.writes }] : [];
}

/** For each change, a summary per model and action. None where the user may see nothing of it. */
export async function summarize(database: BreadDatabase, changes: readonly Change[]): Promise<Summary[][]> {
  const shown = changes.map(({ tallies }) => byImportance(tallies.filter(({ mapping }) => showsHistory(mapping))));
  const ids = shown.flat().flatMap((tally) => (tellsTooMuch(tally) ? [] : tally.firstWrite));
  const entries: Entry[] = ids.length > 0 ? await readEntries(database, (query) => query.where('id', 'in', ids)) : [];
  const firsts = new Map((await visibleWrites(entries)).map((write) => [write.entry.id, write]));
  const all: Summary[][] = [];
  for (const [at, change] of changes.entries()) {
    const summaries: Summary[] = [];
    for (const tally of shown[at] ?? []) {
      const first = firsts.get(tally.firstWrite);
      if (first) summaries.push({ first, count: tally.writes, more: false });
      else summaries.push(...(await search(database, change, tally)));
    }
    all.push(summaries);
  }
  return all;
}
