import { setImmediate as nextTurn } from 'node:timers/promises';
import { msg } from '../../messages/Message.js';
import { NotFoundError, ValidationError } from '../../model/errors.js';
import type { RowKey } from '../../model/keys.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { whereKeys } from '../../model/read/storedRows.js';
import { BlockedError } from '../../model/write/deleteRecord.js';
import type { BulkRequest } from './BulkRequest.js';

const BATCH = 25;

/** Lets other requests in between batches. */
async function* recordsOf(mapping: Mapping, keys: readonly RowKey[]): AsyncGenerator<AnyRecord> {
  for (let at = 0; at < keys.length; at += BATCH) {
    yield* await mapping.manager.getList({ where: whereKeys(mapping, keys.slice(at, at + BATCH)) });
    await nextTurn();
  }
}

function about(mapping: Mapping, record: AnyRecord, error: unknown): unknown {
  if (!(error instanceof ValidationError)) return error;
  const title = mapping.titleOf(record);
  const named = error.problems.map(({ property, message }) => ({
    property,
    message: msg('“{title}”: {message}', { title, message }),
  }));
  return new ValidationError(named, { cause: error });
}

/** A record that another of the chosen ones blocks is tried again when that one has gone. */
async function deleteAll(mapping: Mapping, keys: readonly RowKey[]): Promise<void> {
  const selfReferring = mapping.dependents.some(({ child }) => child.table === mapping.table);
  const waiting: RowKey[] = [];
  let refusal: unknown;
  for await (const record of recordsOf(mapping, keys)) {
    await mapping.manager.delete(record).catch((error: unknown) => {
      // It went with an earlier one.
      if (error instanceof NotFoundError) return;
      refusal = about(mapping, record, error);
      const key = mapping.keyOf(record);
      if (!(error instanceof BlockedError && selfReferring && key)) throw refusal;
      waiting.unshift(key);
    });
  }
  if (waiting.length === keys.length && refusal) throw refusal;
  if (waiting.length > 0) await deleteAll(mapping, waiting);
}

/** Call it in a transaction. Gives the message of a manager's own action, if it has one. */
export async function runBulk({ mapping, task, fields }: BulkRequest, keys: readonly RowKey[]): Promise<string | null> {
  const entry = fields?.entries[0];
  if (task === 'delete') await deleteAll(mapping, keys);
  else if (task !== 'edit') {
    const records: AnyRecord[] = [];
    for await (const record of recordsOf(mapping, keys)) records.push(record);
    return (await task.run(records)) ?? null;
  } else if (entry) {
    for await (const record of recordsOf(mapping, keys)) {
      record[entry.field.name] = entry.valueFor(record);
      await mapping.manager.update(record).catch((error: unknown) => Promise.reject(about(mapping, record, error)));
    }
  }
  return null;
}
