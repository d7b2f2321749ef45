import { groupBy } from '../db/groupBy.js';
import { accessTo } from '../model/Access.js';
import type { Field } from '../model/mapping/Field.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import { type Entry, isMapped, type MappedEntry } from './Entry.js';
import { findReplaced } from './lineage.js';
import { currentRecords, recordFrom } from './records.js';

/** A write, as far as the current user may know of it. */
export interface VisibleWrite {
  entry: MappedEntry;
  fields: Field[];
  title: string;
  /** Whether the record is still there under the entry's key. */
  exists: boolean;
}

export function showsHistory(mapping: Mapping | undefined): mapping is Mapping {
  return mapping !== undefined && mapping.exposure !== 'hidden' && accessTo(mapping).can('history');
}

/** A column that no property maps is recorded and restored, but never shown. */
export function visibleFields({ mapping, before, after }: MappedEntry): Field[] {
  return accessTo(mapping).visible.filter(
    ({ column }) => column && (before.has(column.name) || after.has(column.name)),
  );
}

async function titleOfGone({ mapping, action, before, after, key }: MappedEntry): Promise<string> {
  if (action !== 'edit') return mapping.titleOf(await recordFrom(mapping, action === 'add' ? after : before));
  const decoded = mapping.decodeKey(key);
  return decoded ? mapping.titleOfKey(decoded) : `${mapping.label} ${key}`;
}

/** A rule about rows is a condition on the table, which a row that has gone cannot meet: such rows are left out. */
export async function visibleWrites(entries: readonly Entry[]): Promise<VisibleWrite[]> {
  const found = new Map<Entry, VisibleWrite>();
  for (const [mapping, group] of groupBy(entries.filter(isMapped), (entry) => entry.mapping)) {
    if (!showsHistory(mapping)) continue;
    const records = await currentRecords(
      mapping,
      group.flatMap((entry) => mapping.decodeKey(entry.key) ?? []),
    );
    const replaced = await findReplaced(mapping, group);
    for (const entry of group) {
      const record = replaced.has(entry) ? undefined : records.get(entry.key);
      const fields = visibleFields(entry);
      if ((!record && accessTo(mapping).rows) || fields.length === 0) continue;
      const title = record ? mapping.titleOf(record) : await titleOfGone(entry);
      found.set(entry, { entry, fields, title, exists: record !== undefined });
    }
  }
  return entries.flatMap((entry) => found.get(entry) ?? []);
}
