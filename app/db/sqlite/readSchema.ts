import type { Ask } from '../Engine.js';
import { DatabaseError, UnavailableError } from '../errors.js';
import { groupBy } from '../groupBy.js';
import type { Column, ForeignKeyConstraint, Index, ReferentialAction, Table } from '../schema.js';
import { quoteName } from '../schema.js';
import { describeType } from './columnKind.js';
import { parseChecks, parseChoices, parseFullTextSource, parseLiteral } from './parseCreate.js';

interface TableRow {
  schema: string;
  name: string;
  type: string;
  wr: number;
}
interface ColumnRow {
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
}
interface IndexRow {
  index: string;
  unique: number;
  origin: string;
  column: string | null;
}
interface ForeignKeyRow {
  id: number;
  table: string;
  from: string;
  to: string | null;
  on_delete: string;
}

const ACTIONS: Record<string, ReferentialAction> = {
  CASCADE: 'cascade',
  'SET NULL': 'setNull',
  'SET DEFAULT': 'setDefault',
};
const VIRTUAL_HIDDEN_COLUMN = 1;

const INDEXES = `select l.name as "index", l."unique", l.origin, i.name as "column"
  from pragma_index_list(?, ?) l join pragma_index_info(l.name, ?) i where not l.partial order by l.seq, i.seqno`;

/** SQLite ignores the case of ASCII letters in names, and of no others. */
function fold(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function sameName(a: string, b: string): boolean {
  return a === b || (a.length === b.length && fold(a) === fold(b));
}

function toColumn(row: ColumnRow, autoKey: boolean, checks: Table['checks']): Column {
  const sql = row.dflt_value;
  const value = sql === null ? undefined : parseLiteral(sql);
  const choices = checks
    .map((check) => parseChoices(check.expression))
    .find((one) => one && sameName(one.column, row.name));
  return {
    name: row.name,
    declaredType: row.type,
    ...describeType(row.type),
    nullable: !row.notnull && !autoKey,
    default: sql === null || /^null$/i.test(sql) ? null : { sql, ...(value === undefined ? {} : { value }) },
    generated: row.hidden > VIRTUAL_HIDDEN_COLUMN,
    autoKey,
    choices: choices?.values ?? null,
    zoned: null,
    comparable: true,
  };
}

function toIndex(rows: [IndexRow, ...IndexRow[]]): Index {
  const expressionAt = rows.findIndex((row) => row.column === null);
  const columns = rows.slice(0, expressionAt < 0 ? undefined : expressionAt).map((row) => row.column ?? '');
  return { name: rows[0].index, columns, unique: rows[0].unique === 1 && expressionAt < 0 };
}

async function describe(ask: Ask, table: Table, row: TableRow): Promise<void> {
  const where = [row.name, row.schema];
  const columns = (await ask<ColumnRow>('select * from pragma_table_xinfo(?, ?)', where)).filter(
    (column) => column.hidden !== VIRTUAL_HIDDEN_COLUMN,
  );
  const indexRows = table.kind === 'table' ? await ask<IndexRow>(INDEXES, [...where, row.schema]) : [];
  const key = columns.filter((column) => column.pk > 0).sort((a, b) => a.pk - b.pk);
  // Only a key that is the rowid under another name has no index of its own.
  const keyIsRowId = table.kind === 'table' && key.length === 1 && !indexRows.some((index) => index.origin === 'pk');

  table.columns = columns.map((column) => toColumn(column, keyIsRowId && column.pk > 0, table.checks));
  table.primaryKey = key.map((column) => column.name);
  table.indexes = [...groupBy(indexRows, (index) => index.index).values()].map(toIndex);
  if (keyIsRowId) table.indexes.push({ name: 'rowid', columns: table.primaryKey, unique: true });
  if (table.kind !== 'view' && !row.wr) {
    const free = ['rowid', '_rowid_', 'oid'].find((name) => !columns.some((column) => sameName(column.name, name)));
    table.rowId = (keyIsRowId ? key[0]?.name : free) ?? null;
  }
}

/** Foreign keys name their table and columns in any letter case, or leave the columns out to mean the primary key. */
async function readForeignKeys(ask: Ask, table: Table, byId: Map<string, Table>): Promise<ForeignKeyConstraint[]> {
  const query = 'select * from pragma_foreign_key_list(?, ?) order by id desc, seq';
  const rows = await ask<ForeignKeyRow>(query, [table.name, table.schema ?? 'main']);
  return [...groupBy(rows, (row) => row.id).values()].flatMap((parts) => {
    const target = byId.get(fold(tableId(table.schema, parts[0].table)));
    const foreignColumns = parts.flatMap(
      ({ to }, at) =>
        (to === null ? target?.primaryKey[at] : target?.columns.find((one) => sameName(one.name, to))?.name) ?? [],
    );
    if (!target || foreignColumns.length !== parts.length) return [];
    const onDelete = ACTIONS[parts[0].on_delete] ?? 'restrict';
    return [{ name: null, columns: parts.map((part) => part.from), table: target.id, foreignColumns, onDelete }];
  });
}

function tableId(schema: string | null, name: string): string {
  return schema === null ? name : `${schema}.${name}`;
}

/** A view reports an untyped or mixed column as BLOB too. It is believed if some table has a BLOB of that name. */
function doubtBlobs(tables: Table[]): void {
  const blobs = (kind: Table['kind']): Column[] =>
    tables.flatMap((table) => (table.kind === kind ? table.columns.filter((column) => column.kind === 'blob') : []));
  const names = new Set(blobs('table').map((column) => fold(column.name)));
  for (const column of blobs('view')) if (!names.has(fold(column.name))) column.kind = 'untyped';
}

export async function readSchema(ask: Ask): Promise<Table[]> {
  const rows = await ask<TableRow>(
    "select * from pragma_table_list where schema <> 'temp' and name not like 'sqlite\\_%' escape '\\' order by name",
  );
  const texts = new Map<string, string>();
  for (const schema of new Set(rows.map((row) => row.schema))) {
    const query = `select name, sql from ${quoteName(schema)}.sqlite_schema where type = 'table'`;
    for (const { name, sql } of await ask<{ name: string; sql: string }>(query)) {
      texts.set(tableId(schema === 'main' ? null : schema, name), sql);
    }
  }

  const byId = new Map<string, Table>();
  for (const row of rows) {
    const schema = row.schema === 'main' ? null : row.schema;
    const id = tableId(schema, row.name);
    const table: Table = {
      id,
      schema,
      name: row.name,
      kind: row.type === 'view' || row.type === 'virtual' ? row.type : 'table',
      hidden: row.type === 'shadow' || row.name.startsWith('_bread_'),
      columns: [],
      primaryKey: [],
      rowId: null,
      foreignKeys: [],
      indexes: [],
      checks: parseChecks(texts.get(id) ?? ''),
      fullText: null,
      problem: null,
    };
    await describe(ask, table, row).catch((error: unknown) => {
      if (!(error instanceof DatabaseError) || error instanceof UnavailableError) throw error;
      table.problem = error.message;
    });
    byId.set(fold(id), table);
  }

  for (const table of byId.values()) {
    if (table.kind === 'table') table.foreignKeys = await readForeignKeys(ask, table, byId);
    const source = table.kind === 'virtual' && !table.problem ? parseFullTextSource(texts.get(table.id) ?? '') : null;
    const indexed = source && byId.get(fold(tableId(table.schema, source.table)));
    const key = source?.key ?? indexed?.rowId;
    if (indexed && key)
      indexed.fullText = { table: table.name, key, columns: table.columns.map((column) => column.name) };
  }
  doubtBlobs([...byId.values()]);
  return [...byId.values()];
}
