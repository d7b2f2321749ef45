import { sql } from 'kysely';
import type { Stored } from '../../db/values.js';
import type { Dependent, Mapping } from '../mapping/Mapping.js';
import { among } from '../read/conditions.js';
import { chunks, matchKey } from '../read/keyLists.js';
import { readRows } from '../read/run.js';
import { Scope } from '../read/Scope.js';
import { keyColumns, toStoredRow } from '../read/storedRows.js';
import type { StoredRow } from '../WriteObserver.js';

/** The rows that one dependent's action reaches. With `more`, there are others that were not looked for. */
export interface Effect {
  dependent: Dependent;
  rows: StoredRow[];
  more: boolean;
}

export const PREVIEW_ROWS = 1000;
const PREVIEW_QUERIES = 200;

/** The columns that say which row this is, and which rows point to it. */
export function linkingColumns(mapping: Mapping): string[] {
  const referred = mapping.dependents.flatMap((dependent) => dependent.parentColumns);
  return [...new Set([...keyColumns(mapping), ...referred])];
}

/** Null in a table whose rows cannot be told apart. */
export function identify(mapping: Mapping, row: StoredRow): string | null {
  const columns = mapping.table.rowId === null ? keyColumns(mapping) : [mapping.table.rowId];
  return columns.length > 0 ? `${mapping.table.id}\0${matchKey(columns.map((name) => row.get(name) ?? null))}` : null;
}

async function findChildren(
  dependent: Dependent,
  parents: readonly StoredRow[],
  limit: number | null,
): Promise<StoredRow[]> {
  const { child, relation } = dependent;
  const fold = (value: Stored): Stored =>
    relation?.ignoreCase && typeof value === 'string' ? value.toLowerCase() : value;
  const keys = parents
    .map((row) => dependent.parentColumns.map((name) => fold(row.get(name) ?? null)))
    .filter((key) => !key.includes(null));
  const columns = linkingColumns(child);
  const found: StoredRow[] = [];
  for (const chunk of chunks(child, keys)) {
    const scope = new Scope(child);
    const matched = dependent.columns.map((name, at) =>
      relation?.ignoreCase && typeof chunk[0]?.[at] === 'string'
        ? child.engine.lower(scope.column(name))
        : scope.column(name),
    );
    const { watch } = child.engine;
    const conditions = [...(watch ? [watch] : []), among(matched, chunk), ...scope.declared(relation?.where)];
    const from = child.database.unrestricted(() => scope.from(conditions));
    const list = sql.join([...columns.map((name) => scope.column(name)), sql`1`]);
    const query = sql`select ${list} ${from} ${limit === null ? sql`` : sql`limit ${sql.lit(limit)}`}`;
    for (const row of await readRows(child, query, 'watched')) found.push(toStoredRow(columns, row));
    if (limit !== null && found.length >= limit) break;
  }
  return found;
}

/** A row that goes neither blocks nor is changed, and one that a declaration releases is not the constraint's concern. */
function withoutOverlaps(effects: readonly Effect[], doomed: ReadonlySet<string | null>): Effect[] {
  const released = new Set<string>();
  const declaredFirst = effects.toSorted((a, b) => Number(!a.dependent.relation) - Number(!b.dependent.relation));
  for (const effect of declaredFirst) {
    const { child, action, columns } = effect.dependent;
    if (action === 'cascade') continue;
    effect.rows = effect.rows.filter((row) => {
      const id = identify(child, row);
      if (id === null) return true;
      const link = `${id}\0${columns.join()}`;
      if (doomed.has(id) || released.has(link)) return false;
      released.add(link);
      return true;
    });
  }
  return effects.filter((effect) => effect.rows.length > 0);
}

/**
 * What deleting `rows` would reach, parents before children. Each row is met once, so cycles end. A `bounded` plan
 * stops at PREVIEW_ROWS for each dependent, and at PREVIEW_QUERIES in all.
 */
export async function planDelete(mapping: Mapping, rows: readonly StoredRow[], bounded: boolean): Promise<Effect[]> {
  const doomed = new Set(rows.map((row) => identify(mapping, row)));
  const isDoomed = (child: Mapping, row: StoredRow): boolean => {
    const id = identify(child, row);
    return id !== null && doomed.has(id);
  };
  // A declared restrict or setNull acts before the database's own constraint on the same columns, which then finds nothing.
  const spared = new Set<string>();
  const effects: Effect[] = [];
  const counts = new Map<Dependent, number>();
  const queue: { mapping: Mapping; rows: readonly StoredRow[]; effect?: Effect }[] = [{ mapping, rows }];
  let queries = 0;
  for (const step of queue) {
    for (const dependent of step.mapping.dependents) {
      const { child, action } = dependent;
      const room = bounded ? PREVIEW_ROWS - (counts.get(dependent) ?? 0) : null;
      if (bounded && step.effect && (room === 0 || queries++ >= PREVIEW_QUERIES)) {
        step.effect.more = true;
        continue;
      }
      const found = await findChildren(dependent, step.rows, room === null ? null : room + 1);
      const link = (row: StoredRow): string => `${identify(child, row)}\0${dependent.columns.toSorted().join()}`;
      if (dependent.relation && action !== 'cascade') for (const row of found) spared.add(link(row));
      const isReached = (row: StoredRow): boolean =>
        !isDoomed(child, row) && (dependent.relation !== null || !spared.has(link(row)));
      const fresh = found.filter(isReached).slice(0, room ?? undefined);
      if (fresh.length === 0) continue;
      const effect = {
        dependent,
        rows: fresh,
        more: step.effect?.more === true || (room !== null && found.length > room),
      };
      effects.push(effect);
      counts.set(dependent, (counts.get(dependent) ?? 0) + fresh.length);
      if (action !== 'cascade') continue;
      for (const row of fresh) doomed.add(identify(child, row));
      queue.push({ mapping: child, rows: fresh, effect });
    }
  }
  return withoutOverlaps(effects, doomed);
}
