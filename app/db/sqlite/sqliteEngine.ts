import { type Expression, type SqlBool, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, sql } from 'kysely';
import { type Engine, PREVIEW_LENGTH } from '../Engine.js';
import { letterCases } from '../letterCases.js';
import { quoteName } from '../schema.js';
import { IN_TIME, LOWER } from './functions.js';
import { readSchema, sameName } from './readSchema.js';

class Compiler extends SqliteQueryCompiler {
  // A write transaction locks the whole database, so FOR UPDATE has nothing to add, and SQLite has no such syntax.
  protected override visitSelectModifier(node: Parameters<SqliteQueryCompiler['visitSelectModifier']>[0]): void {
    if (node.rawModifier || node.modifier === 'Distinct') super.visitSelectModifier(node);
  }
}

/** LIKE folds ASCII only. It narrows the rows quickly, and a GLOB of letter classes then checks the other letters. */
function matchText(value: Expression<unknown>, text: string, where: 'anywhere' | 'start'): Expression<SqlBool> {
  const characters = [...text];
  const folds = (character: string): boolean => character > '\x7f' && letterCases(character).length > 1;
  const like = characters.map((one) => (folds(one) ? '_' : one.replace(/[\\%_]/, '\\$&'))).join('');
  const pattern = `${where === 'start' ? '' : '%'}${like}%`;
  const rough = sql<SqlBool>`${value} like ${pattern} escape '\\'`;
  if (!characters.some(folds)) return rough;
  const glob = characters
    .map((one) => (letterCases(one).length > 1 || '*?['.includes(one) ? `[${letterCases(one).join('')}]` : one))
    .join('');
  return sql<SqlBool>`(${rough} and ${value} glob ${`${where === 'start' ? '' : '*'}${glob}*`})`;
}

export const sqliteEngine: Engine = {
  name: 'sqlite',
  maxParameters: 32_766,
  nullsFirst: true,
  watch: sql.raw<SqlBool>(`${IN_TIME}()`),
  overrideKey: '',
  holdsInvalidText: true,
  enforcesTypes: false,
  columnTypes: { serial: 'integer primary key', bytes: 'blob' },

  createCompiler: () => new Compiler(),
  createAdapter: () => new SqliteAdapter(),
  createIntrospector: (builder) => new SqliteIntrospector(builder),

  readSchema,
  sameName,

  async hasTable(ask, name) {
    return (await ask("select 1 from main.sqlite_schema where type = 'table' and name = ?", [name])).length > 0;
  },

  async schemaVersion(ask) {
    const versions: unknown[] = [];
    for (const { name } of await ask<{ name: string }>("select name from pragma_database_list where name <> 'temp'")) {
      versions.push(...(await ask(`pragma ${quoteName(name)}.schema_version`)));
    }
    return JSON.stringify(versions);
  },

  async estimateRows(ask, table) {
    if (table.schema !== null) return null;
    if ((await ask("select 1 from sqlite_schema where name = 'sqlite_stat1'")).length === 0) return null;
    const query = 'select max(cast(stat as integer)) as n from sqlite_stat1 where tbl = ?';
    return (await ask<{ n: number | null }>(query, [table.name]))[0]?.n ?? null;
  },

  advanceAutoKey: async () => {},
  lastAutoKey: () => sql`last_insert_rowid()`,
  replication: null,

  emptyList: (negated) => (negated ? 'not in ()' : 'in ()'),
  matchText,

  matchWords({ value, table }, words) {
    if (!table) {
      const each = words.map((word) => matchText(value, word, 'anywhere'));
      return sql<SqlBool>`(${sql.join(each, sql` and `)})`;
    }
    const query = words.map((word) => `"${word.replaceAll('"', '""')}"*`).join(' ');
    return sql<SqlBool>`${value} in (select rowid from ${sql.id(...table)}(${query}))`;
  },

  lower: (value) => sql<string>`${sql.raw(LOWER)}(${value})`,
  comparable: (value) => value,

  // Any column can hold any type. typeof() and the length of a BLOB are read without loading the value.
  // substr() would end a short text at a NUL character.
  preview: (value) =>
    sql`case typeof(${value}) when 'text' then iif(octet_length(${value}) <= ${sql.lit(PREVIEW_LENGTH)}, ${value}, substr(${value}, 1, ${sql.lit(PREVIEW_LENGTH)})) when 'blob' then cast(length(${value}) as blob) else ${value} end`,

  keyValue: (value) => value,
};
