import { accessTo } from '../../model/Access.js';
import type { RowKey } from '../../model/keys.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Change, Tally } from '../Change.js';
import { currentRecords } from '../records.js';
import { forbidden } from './refusals.js';

const OPPOSITE = { add: 'delete', edit: 'edit', delete: 'add' } as const;

/** Whether the user may make the opposite of each write. Rows and fields are checked as the undo meets them. */
export function mayUndo({ tallies }: Change): boolean {
  const isOwn = ({ mapping }: Tally): boolean => mapping?.exposure !== 'hidden' && !mapping?.isLink;
  return tallies.every((tally) => {
    const { mapping, action } = tally;
    if (!mapping) return true;
    // As in a delete, links and the rows of tables that are not offered go with the record that they belong to.
    const follows = (other: Tally): boolean => isOwn(other) && (other.action === action || !mapping.isLink);
    if (!isOwn(tally) && tallies.some(follows)) return true;
    const access = accessTo(mapping);
    return (mapping.exposure !== 'hidden' || !access.user) && access.can('history') && access.can(OPPOSITE[action]);
  });
}

export async function requireVisible(mapping: Mapping, keys: readonly RowKey[]): Promise<void> {
  if (accessTo(mapping).rows && (await currentRecords(mapping, keys)).size < keys.length) throw forbidden();
}
