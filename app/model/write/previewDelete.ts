import { sql } from 'kysely';
import { groupBy } from '../../db/groupBy.js';
import type { ReferentialAction } from '../../db/schema.js';
import { accessTo } from '../Access.js';
import type { BreadModel } from '../BreadModel.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { AnyRecord } from '../queryOptions.js';
import { countRows } from '../read/counts.js';
import { readRows } from '../read/run.js';
import { Scope } from '../read/Scope.js';
import { Selection } from '../read/Selection.js';
import { keyOfRow, toStoredRow, whereKeys } from '../read/storedRows.js';
import type { StoredRow } from '../WriteObserver.js';
import { type Effect, linkingColumns, planDelete } from './planDelete.js';

const EXAMPLES = 5;

/** What a delete does to the rows of one table. It tells only of rows that the user may see. */
export interface Consequence {
  action: ReferentialAction;
  mapping: Mapping;
  /** The labels of the fields that point to what is deleted. */
  via: string[];
  count: number;
  /** There are more than `count`. */
  more: boolean;
  /** It also reaches rows that the user may not see or change, and so the user may not delete. */
  forbidden: boolean;
  examples: AnyRecord[];
}

async function countVisible(mapping: Mapping, rows: readonly StoredRow[]): Promise<number> {
  const access = accessTo(mapping);
  if (mapping.exposure === 'hidden' || (access.can('read') && !access.rows)) return rows.length;
  if (!access.can('read')) return 0;
  const keys = rows.flatMap((row) => keyOfRow(mapping, row) ?? []);
  let count = 0;
  for (let at = 0; at < keys.length; at += 1000) {
    count += await countRows(mapping, { where: whereKeys(mapping, keys.slice(at, at + 1000)) });
  }
  return count;
}

async function examplesOf(mapping: Mapping, rows: readonly StoredRow[]): Promise<AnyRecord[]> {
  const access = accessTo(mapping);
  if (mapping.exposure === 'hidden' || mapping.problem || !access.can('read')) return [];
  const keys = rows.slice(0, access.rows ? 1000 : EXAMPLES).flatMap((row) => keyOfRow(mapping, row) ?? []);
  const selection = Selection.of(mapping, 'title');
  const scope = new Scope(mapping);
  const columns = selection.columns(scope);
  const from = scope.from([whereKeys(mapping, keys), ...scope.conditions()]);
  return selection.toRecords(await readRows(mapping, sql`select ${columns} ${from} limit ${sql.lit(EXAMPLES)}`));
}

function isForbidden(mapping: Mapping, action: ReferentialAction, reachesUnseen: boolean): boolean {
  const access = accessTo(mapping);
  // Links belong to the record that they link.
  if (!access.user || action === 'restrict' || mapping.exposure === 'hidden' || mapping.isLink) return false;
  return reachesUnseen || (mapping.addressable && !access.can(action === 'cascade' ? 'delete' : 'edit'));
}

/** The effects, merged by table and action. */
export async function toConsequences(effects: readonly Effect[], withExamples: boolean): Promise<Consequence[]> {
  const groups = groupBy(effects, ({ dependent }) => `${dependent.action} ${dependent.child.table.id}`);
  const consequences: Consequence[] = [];
  for (const group of groups.values()) {
    const { child: mapping, action } = group[0].dependent;
    const rows = group.flatMap((effect) => effect.rows);
    const count = await countVisible(mapping, rows);
    const columns = new Set(group.flatMap((effect) => effect.dependent.columns));
    consequences.push({
      action,
      mapping,
      via: [...columns].map((name) => mapping.fieldForColumn(name)?.label ?? name),
      count,
      more: group.some((effect) => effect.more),
      forbidden: isForbidden(mapping, action, count < rows.length),
      examples: withExamples ? await examplesOf(mapping, rows) : [],
    });
  }
  return consequences;
}

/** What would go with the records, be changed, or block their deletion. The work is bounded. */
export async function previewDelete(mapping: Mapping, records: readonly BreadModel[]): Promise<Consequence[]> {
  accessTo(mapping).require('delete');
  if (mapping.dependents.length === 0) return [];
  const scope = new Scope(mapping);
  const columns = linkingColumns(mapping);
  const keys = records.flatMap((record) => mapping.keyOf(record) ?? []);
  const list = sql.join(columns.map((name) => scope.column(name)));
  const rows = await readRows(mapping, sql`select ${list} ${scope.from([whereKeys(mapping, keys)])}`);
  const stored = rows.map((row) => toStoredRow(columns, row));
  return toConsequences(await planDelete(mapping, stored, true), true);
}
