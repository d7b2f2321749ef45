import { BreadError } from '../../messages/BreadError.js';
import { suggest } from '../../messages/suggest.js';
import type { Ask } from '../Engine.js';
import { groupBy } from '../groupBy.js';
import type { Index, ReferentialAction, Table } from '../schema.js';
import {
  COLUMNS,
  CONSTRAINTS,
  type ColumnRow,
  type ConstraintRow,
  INDEXES,
  type IndexRow,
  TABLES,
  type TableRow,
  TYPES,
  type TypeRow,
} from './catalogQueries.js';
import { describeColumn } from './describeColumn.js';

const ACTIONS: Record<string, ReferentialAction> = { c: 'cascade', n: 'setNull', d: 'setDefault' };

async function checkSchemas(ask: Ask, schemas: string[]): Promise<void> {
  const query = "select nspname from pg_namespace where nspname !~ '^pg_' and nspname <> 'information_schema'";
  const known = (await ask<{ nspname: string }>(query)).map((row) => row.nspname);
  const missing = schemas.find((name) => !known.includes(name));
  if (missing !== undefined)
    throw new BreadError(`The database has no schema "${missing}". ${suggest(missing, known)}`);
}

function tableId(row: TableRow): string {
  return row.visible ? row.name : `${row.schema}.${row.name}`;
}

/** The names for a list of column numbers, up to the first that is not a column. */
function names(numbers: string | null, columns: ColumnRow[] = []): string[] {
  const found: string[] = [];
  for (const number of numbers?.split(' ') ?? []) {
    const column = columns.find((one) => one.number === Number(number));
    if (!column) break;
    found.push(column.name);
  }
  return found;
}

function toIndex(row: IndexRow, columnRows: ColumnRow[]): Index {
  const columns = names(row.columns, columnRows).slice(0, row.keyCount);
  return { name: row.name, columns, unique: row.unique && columns.length === row.keyCount };
}

/** With no `schemas`, those of the search path are the chosen ones. */
export async function readSchema(ask: Ask, schemas: string[] | undefined): Promise<Table[]> {
  if (schemas?.length) await checkSchemas(ask, schemas);
  const tables = new Map((await ask<TableRow>(TABLES)).map((row) => [row.oid, row]));
  const columnsOf = groupBy(await ask<ColumnRow>(COLUMNS), (row) => row.table);
  const constraintRows = await ask<ConstraintRow>(CONSTRAINTS);
  const constraintsOf = groupBy(constraintRows, (row) => row.table);
  const indexesOf = groupBy(await ask<IndexRow>(INDEXES), (row) => row.table);
  const catalog = {
    types: new Map((await ask<TypeRow>(TYPES)).map((row) => [row.oid, row])),
    domainChecks: groupBy(constraintRows, (row) => row.domain),
  };

  return [...tables.values()].map((row): Table => {
    const columnRows = columnsOf.get(row.oid) ?? [];
    const constraints = groupBy(constraintsOf.get(row.oid) ?? [], (one) => one.kind);
    const checks = constraints.get('c') ?? [];
    const checksOn = groupBy(checks, (check) => check.columns);
    const columns = columnRows.map((column) =>
      describeColumn(column, checksOn.get(String(column.number)) ?? [], catalog),
    );
    const vector = columns.find((column) => column.declaredType === 'tsvector');
    const chosen = schemas?.length ? schemas.includes(row.schema) : row.onPath;
    return {
      id: tableId(row),
      schema: row.visible ? null : row.schema,
      name: row.name,
      kind: row.kind === 'v' || row.kind === 'm' ? 'view' : 'table',
      hidden: !chosen || row.partition || row.name.startsWith('_bread_'),
      columns,
      primaryKey: names(constraints.get('p')?.[0].columns ?? null, columnRows),
      // ctid changes with every update, so it cannot stand in a link.
      rowId: null,
      foreignKeys: (constraints.get('f') ?? []).flatMap((key) => {
        const target = tables.get(key.foreignTable);
        if (!target) return [];
        return {
          name: key.name,
          columns: names(key.columns, columnRows),
          table: tableId(target),
          foreignColumns: names(key.foreignColumns, columnsOf.get(target.oid)),
          onDelete: ACTIONS[key.onDelete] ?? 'restrict',
        };
      }),
      indexes: (indexesOf.get(row.oid) ?? []).map((index) => toIndex(index, columnRows)),
      checks: checks.map(({ name, expression }) => ({
        name,
        expression: expression?.replace(/^\((.*)\)$/s, '$1') ?? '',
      })),
      fullText: vector ? { table: row.name, key: vector.name, columns: [] } : null,
      redirectsInserts: row.redirects,
      problem: null,
    };
  });
}
