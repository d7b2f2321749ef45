import type { Stored } from './values.js';

/** What a column holds, in words that both engines share. `other` is any type that is edited as its own text. */
export type ColumnKind =
  | 'int'
  | 'float'
  | 'decimal'
  | 'text'
  | 'longText'
  | 'bool'
  | 'date'
  | 'time'
  | 'datetime'
  | 'json'
  | 'blob'
  | 'uuid'
  | 'untyped'
  | 'other';

export interface Column {
  name: string;
  declaredType: string;
  kind: ColumnKind;
  nullable: boolean;
  /** The DEFAULT clause. `value` is there when the clause is a plain literal. */
  default: { sql: string; value?: Stored } | null;
  /** Computed by the database, and never written. */
  generated: boolean;
  /** Numbered by the database when an insert leaves it out. */
  autoKey: boolean;
  /** The values that an enum or a simple `CHECK (... IN ...)` allows. */
  choices: Stored[] | null;
  /** The decimal places that the type declares. */
  scale: number | null;
  /** The most characters, and the most digits before the point, where the engine refuses more. */
  maxLength?: number;
  maxDigits?: number;
  /** How the engine changes a decimal that does not fit: to a float, to `scale` places, or not at all. */
  rounding: 'float' | 'scale' | null;
  /** Whether a datetime is an instant (true) or a wall-clock time (false); null where each value says for itself. */
  zoned: boolean | null;
  /** Whether the engine can order values of this type and test them for equality. */
  comparable: boolean;
}

export type ReferentialAction = 'cascade' | 'setNull' | 'setDefault' | 'restrict';

export interface ForeignKeyConstraint {
  name: string | null;
  columns: string[];
  /** The referenced table's `id`. */
  table: string;
  foreignColumns: string[];
  onDelete: ReferentialAction;
}

export interface Index {
  name: string;
  /** The leading plain columns. Partial indexes are not listed. */
  columns: string[];
  unique: boolean;
}

export interface Table {
  /** The name, with `schema.` before it outside the default schema. */
  id: string;
  schema: string | null;
  name: string;
  kind: 'table' | 'view' | 'virtual';
  /** Ours (`_bread_*`), a virtual table's shadow, a partition, or outside the chosen schemas: not discovered. */
  hidden: boolean;
  columns: Column[];
  primaryKey: string[];
  /** The name under which the engine's own lasting row number can be selected, if there is one. */
  rowId: string | null;
  foreignKeys: ForeignKeyConstraint[];
  indexes: Index[];
  checks: { name: string | null; expression: string }[];
  /** The full-text index that covers this table, and the column of this table that its rows are keyed by. */
  fullText: { table: string; key: string; columns: string[] } | null;
  /** A rule may send an inserted row elsewhere, so an INSERT cannot have RETURNING. */
  redirectsInserts?: boolean;
  /** Why the table cannot be read, as with a view over a dropped table. */
  problem: string | null;
}

export function qualifiedName(table: Pick<Table, 'schema' | 'name'>): string[] {
  return table.schema === null ? [table.name] : [table.schema, table.name];
}

/** A name, or the parts of a qualified one, for SQL text. */
export function quoteName(...names: string[]): string {
  return names.map((name) => `"${name.replaceAll('"', '""')}"`).join('.');
}
