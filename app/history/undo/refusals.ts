import { ConstraintError } from '../../db/errors.js';
import { BreadError } from '../../messages/BreadError.js';
import { type Message, msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import { ForbiddenError } from '../../model/errors.js';
import type { MappedEntry } from '../Entry.js';
import { visibleWrites } from '../visibleWrites.js';

/** A change cannot be undone, because of what has happened since. Nothing was written. */
export class UndoError extends BreadError {}

export function forbidden(): ForbiddenError {
  return new ForbiddenError(msg('You are not allowed to undo this change.'));
}

export function schemaChanged(): UndoError {
  return new UndoError(msg('A table or a column that this change wrote is no longer there, or no longer fits.'));
}

/** A reason names no record that the user may not see. */
export async function nameOf(entry: MappedEntry): Promise<Message> {
  const [write] = await visibleWrites([entry]);
  return write ? msg('“{title}”', { title: write.title }) : msg('A record');
}

export async function gone(entry: MappedEntry): Promise<UndoError> {
  return new UndoError(msg('{record} has since been deleted, or given another key.', { record: await nameOf(entry) }));
}

export async function overtaken(entry: MappedEntry, columns: readonly string[]): Promise<UndoError> {
  const record = await nameOf(entry);
  const fields = accessTo(entry.mapping).visible.filter(({ column }) => column && columns.includes(column.name));
  if (fields.length === 0) return new UndoError(msg('{record} has been changed since.', { record }));
  const names = fields.map((field) => field.label).join(', ');
  return new UndoError(msg('{record} has been changed since: {names}.', { record, names }));
}

/** Words a constraint's refusal. The database's own words could quote values that are hidden from the user. */
export async function explain(entry: MappedEntry, error: unknown): Promise<unknown> {
  if (!(error instanceof ConstraintError)) return error;
  const record = await nameOf(entry);
  const reasons: Record<string, Message> = {
    unique: msg('{record} would have the same key or unique value as another record.', { record }),
    foreignKey:
      entry.action === 'add'
        ? msg('{record} cannot be removed while other records refer to it.', { record })
        : msg('{record} would refer to a record that is not there, or leave others that do.', { record }),
    rule: msg('{record} was refused by the database: {reason}', { record, reason: error.reason }),
  };
  const otherwise = msg('{record} has values that its table no longer accepts.', { record });
  return new UndoError(reasons[error.violation.kind] ?? otherwise, { cause: error });
}
