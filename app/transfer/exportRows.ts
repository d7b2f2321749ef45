import { AsyncResource } from 'node:async_hooks';
import { Readable } from 'node:stream';
import { msg } from '../messages/Message.js';
import { accessTo } from '../model/Access.js';
import { stateOf } from '../model/BreadModel.js';
import { QueryError } from '../model/errors.js';
import type { Field } from '../model/mapping/Field.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import type { AnyRecord, ListOptions } from '../model/queryOptions.js';
import { yieldList } from '../model/read/fetchRecords.js';
import type { Chunks, Value } from './Cell.js';
import { FORMATS, type Format } from './formats.js';
import { LIMITS, tooManyRows } from './limits.js';
import { spool } from './spool.js';
import { inPlainLocale } from './values/FileField.js';
import { givenFields, isReplaced } from './values/givenFields.js';
import { misfitValue, valueWriter } from './values/valueWriter.js';

export interface ExportOptions extends Pick<ListOptions, 'where' | 'search' | 'orderBy'> {
  format: Format;
  /** Default: all that the user may see. */
  columns?: readonly Field[] | undefined;
  bom?: boolean | undefined;
  /** For a reader that may be slow: rows are read ahead of it, and it may take nothing for this many milliseconds. */
  patience?: number | undefined;
}

function fieldsToExport(mapping: Mapping, columns: readonly Field[] | undefined): readonly Field[] {
  accessTo(mapping).require('export');
  const allowed = givenFields(mapping);
  const refused = columns?.find((field) => !allowed.includes(field));
  if (refused) throw new QueryError(msg('“{name}” is never exported.', { name: refused.name }));
  if (allowed.length === 0) throw new QueryError(msg('This table has no column that can be exported.'));
  return columns ?? allowed;
}

function cellWriter(field: Field): (record: AnyRecord) => Value {
  const write = valueWriter(inPlainLocale(field));
  return (record) => {
    const value = record[field.name];
    const stored = field.storedIn(record);
    if (isReplaced(field, record)) return value === null || value === undefined ? null : write(value, null);
    if (stored === null) return null;
    return stateOf(record).misfits?.includes(field) ? misfitValue(stored) : write(value, stored);
  };
}

async function* valuesOf(mapping: Mapping, fields: readonly Field[], options: ListOptions): AsyncGenerator<Value[][]> {
  const writers = fields.map(cellWriter);
  for await (const records of yieldList(mapping, options)) {
    yield records.map((record) => writers.map((write) => write(record)));
  }
}

/** However the stream ends, the generator is ended too, which frees its cursor. */
async function toStream(chunks: Chunks, patience: number | undefined): Promise<Readable> {
  // Later batches are pulled by the socket, and must still be read as the user who asked.
  const next = AsyncResource.bind(() => chunks.next());
  let first: IteratorResult<string | Buffer> | undefined = await next();
  let timer: NodeJS.Timeout | undefined;
  const stream = new Readable({
    async read() {
      clearTimeout(timer);
      try {
        let result = first ?? (await next());
        first = undefined;
        while (!result.done && result.value.length === 0) result = await next();
        if (!result.done) wait();
        this.push(result.done ? null : result.value);
      } catch (error) {
        this.destroy(error instanceof Error ? error : new Error(String(error)));
      }
    },
    destroy(error, done) {
      clearTimeout(timer);
      chunks.return(undefined).then(() => done(error), done);
    },
  });
  function wait(): void {
    if (!patience || stream.destroyed) return;
    timer = setTimeout(() => stream.destroy(new Error('The download stalled, and was given up.')), patience).unref();
  }
  wait();
  return stream;
}

/** A list as a file, from one snapshot. It resolves once the query has given rows, so most errors come before any byte. */
export async function exportRows(mapping: Mapping, options: ExportOptions): Promise<Readable> {
  const { format, columns, bom = true, patience, where, search, orderBy } = options;
  const fields = fieldsToExport(mapping, columns);
  if (format === 'xlsx' && (await mapping.manager.count({ where, search })) > LIMITS.sheetRows) throw tooManyRows();
  const write = await FORMATS[format].loadWriter();
  const names = fields.map((field) => field.name);
  const rows = valuesOf(mapping, fields, { where, search, orderBy });
  const chunks = write(names, rows, { title: mapping.pluralLabel, bom });
  return toStream(patience ? spool(chunks) : chunks, patience);
}
