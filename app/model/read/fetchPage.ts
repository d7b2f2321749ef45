import { type RawBuilder, sql } from 'kysely';
import { TimeLimitError } from '../../db/errors.js';
import type { Stored } from '../../db/values.js';
import { type Message, msg } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import type { Mapping } from '../mapping/Mapping.js';
import type { AnyRecord, Criteria, Page, PageOptions } from '../queryOptions.js';
import { anyOf, type Condition, tuple } from './conditions.js';
import { type Cursor, decodeCursor, encodeCursor, placeOf } from './cursor.js';
import { wholeNumber } from './fetchRecords.js';
import { loadRelated } from './loadRelated.js';
import { isIndexed, orderClause, reversed, segmentsAfter, type Term, termsFor } from './order.js';
import { readRows } from './run.js';
import { Scope } from './Scope.js';
import { Selection } from './Selection.js';

/** Rows that can be skipped on the event loop. */
const SHALLOW = 2000;

function limitClause(limit: number, skip: number): RawBuilder<unknown> {
  // A bound limit makes SQLite plan the statement again at each run.
  return skip > 0 ? sql`limit ${sql.lit(limit)} offset ${skip}` : sql`limit ${sql.lit(limit)}`;
}

/** Up to `limit` rows from the cursor on, in the direction of `terms`. */
async function fetchRows(
  selection: Selection,
  criteria: Criteria,
  terms: Term[],
  { values, skip: beyond }: Cursor,
  limit: number,
): Promise<Stored[][]> {
  const skip = Math.max(beyond, 0);
  const { mapping } = selection;
  const seeks = terms[0] === undefined || isIndexed(mapping, terms[0]);
  const heavy = skip > SHALLOW || mapping.table.kind === 'view';
  const scope = new Scope(mapping);
  const { watch } = mapping.engine;
  const conditions = [...(watch && !heavy ? [watch] : []), ...scope.conditions(criteria)];
  const order = orderClause(scope, terms);
  const after = values && segmentsAfter(scope, terms, values, beyond < 0);
  const ranges = after && (seeks && skip === 0 ? after : [anyOf(after)]);
  const segments = ranges?.map((range) => [range]) ?? [[]];
  // Rows that are sorted or skipped and then dropped need not be joined, or even read.
  const keysFirst = (!seeks || skip > 0) && mapping.table.kind === 'table' && mapping.addressable;

  let rows: Stored[][] = [];
  for (const segment of segments) {
    const outer = keysFirst ? new Scope(mapping) : scope;
    const columns = selection.columns(outer);
    const picked = sql`${scope.from([...conditions, ...segment])} ${order} ${limitClause(limit, skip)}`;
    const isPicked = (): Condition =>
      sql`${tuple(outer.identity())} in (select ${sql.join(scope.identity())} ${picked})`;
    const query = keysFirst
      ? sql`select ${columns} ${outer.from([isPicked()])} ${orderClause(outer, terms)}`
      : sql`select ${columns} ${picked}`;
    rows = rows.concat(await readRows(mapping, query, heavy ? 'heavy' : 'watched'));
    if (rows.length >= limit) break;
  }
  return rows.slice(0, limit);
}

function adviceFor(mapping: Mapping, { where, search }: Criteria, terms: Term[]): Message {
  if (mapping.table.kind === 'view') return msg('This view is slow. Filter it, or index the tables that it reads.');
  if (search) return msg('Narrow the list with a filter, or give the table a full-text index.');
  const filtered = [where ?? []].flat(3).flatMap((one) => Object.keys(one).map((name) => mapping.byName.get(name)));
  const column = [...filtered, terms[0]?.field].find(
    (field) => field?.column && !isIndexed(mapping, { field, descending: false }),
  )?.column?.name;
  if (column === undefined) return msg('Narrow the list with a filter on an indexed column.');
  const { name } = mapping.table;
  const statement = sql`CREATE INDEX ${sql.id(`${name}_${column}`)} ON ${sql.id(name)} (${sql.id(column)})`;
  return msg('An index would help: {statement}', {
    statement: mapping.database.connection.session.compile(statement).sql,
  });
}

/** The cursors on either side of `records`, which were fetched from `cursor`. */
function toPage(
  records: AnyRecord[],
  more: boolean,
  cursor: Cursor,
  terms: Term[],
  size: number,
  seekable: boolean,
): Page {
  const { backwards, values, skip } = cursor;
  const offset = backwards && !more ? 0 : cursor.offset;
  const hasEarlier = values !== null || skip > 0;

  const step = (back: boolean): string => {
    const edge = back ? records[0] : records.at(-1);
    const place = seekable && edge ? placeOf(edge, terms) : null;
    const label = offset === null ? null : Math.max(offset + (back ? -size : records.length), 0);
    if (place) return encodeCursor({ backwards: back, values: place, skip: 0, offset: label });
    // With no place to seek to, the step is counted from where this page was.
    if (back === backwards) return encodeCursor({ ...cursor, skip: skip + size, offset: label });
    if (skip >= size - 1 || !values)
      return encodeCursor({ ...cursor, skip: Math.max(skip - size, values ? -1 : 0), offset: label });
    return encodeCursor({ backwards: back, values, skip: -1 - skip, offset: label });
  };
  const hasNext = backwards ? hasEarlier : more;
  return {
    records,
    next: hasNext ? step(false) : null,
    previous: (backwards ? more : hasEarlier) ? step(true) : null,
    last: hasNext && seekable ? encodeCursor({ backwards: true, values: null, skip: 0, offset: null }) : null,
    offset,
  };
}

export async function fetchPage(mapping: Mapping, options: PageOptions): Promise<Page> {
  accessTo(mapping).require('read');
  const size = wholeNumber('size', options.size ?? 50, 1);
  const terms = termsFor(mapping, options.orderBy);
  const skip = (wholeNumber('page', options.page ?? 1, 1) - 1) * size;
  const cursor = options.cursor
    ? decodeCursor(options.cursor, terms)
    : { backwards: false, values: null, skip, offset: skip };
  const selection = Selection.of(mapping, options.preview ? 'preview' : 'whole');

  let rows: Stored[][];
  try {
    rows = await fetchRows(selection, options, cursor.backwards ? reversed(terms) : terms, cursor, size + 1);
  } catch (error) {
    if (error instanceof TimeLimitError) error.advice = adviceFor(mapping, options, terms);
    throw error;
  }
  const records = await selection.toRecords(rows.slice(0, size));
  if (cursor.backwards) records.reverse();
  if (options.with) await loadRelated(mapping, records, options.with);
  return toPage(records, rows.length > size, cursor, terms, size, mapping.addressable);
}
