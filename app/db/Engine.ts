import type { DatabaseIntrospector, DialectAdapter, Expression, Kysely, QueryCompiler, SqlBool } from 'kysely';
import type { Column, Table } from './schema.js';
import type { Stored } from './values.js';

/** Runs SQL with `?` placeholders, and gives rows of plain values. */
export type Ask = <Row>(sql: string, values?: unknown[]) => Promise<Row[]>;

/** The characters of a long text that a list loads. */
export const PREVIEW_LENGTH = 300;

/** All that differs between the engines, apart from how statements are run. */
export interface Engine {
  readonly name: 'sqlite' | 'postgres';
  readonly maxParameters: number;
  /** Whether NULL comes first in ascending order. */
  readonly nullsFirst: boolean;
  /** A condition that is always true, through which the driver sees that a `watched` read is taking long. */
  readonly watch: Expression<SqlBool> | null;
  /** What lets an INSERT give a key that the database always numbers itself. It stands before VALUES. */
  readonly overrideKey: string;
  /** Whether text may hold bytes that are not valid UTF-8, which a cast to bytes and back keeps. */
  readonly holdsInvalidText: boolean;
  /** Whether a column holds only values of its type, and gives them all in one spelling. */
  readonly enforcesTypes: boolean;
  /** The column types for tables of our own. */
  readonly columnTypes: { serial: string; bytes: string };

  createCompiler(): QueryCompiler;
  createAdapter(): DialectAdapter;
  createIntrospector(builder: Kysely<unknown>): DatabaseIntrospector;

  readSchema(ask: Ask, schemas: string[] | undefined): Promise<Table[]>;
  /** Whether an unqualified name is a table's. Cheap enough to poll. */
  hasTable(ask: Ask, name: string): Promise<boolean>;
  /** A token that changes when the schema does. */
  schemaVersion(ask: Ask): Promise<string>;
  /** The row count from the planner's statistics, if it has any. */
  estimateRows(ask: Ask, table: Table): Promise<number | null>;
  /** Has the database number its next row past the keys that inserts gave. No rollback takes that back. */
  advanceAutoKey(ask: Ask, table: Table, column: Column): Promise<void>;
  /** The number that an automatic key was last given on this connection. */
  lastAutoKey(table: Table, column: Column): Expression<unknown>;
  /** Whether two spellings name the same table or column. */
  sameName(a: string, b: string): boolean;

  /** Null where the engine has no replicas that lag. */
  readonly replication: {
    /** Where the primary's log has got to. */
    position(ask: Ask): Promise<string | null>;
    /** False for text that is not a position. */
    hasReplayed(ask: Ask, position: string): Promise<boolean>;
  } | null;

  /** What stands in for `IN (...)`, or for `NOT IN (...)`, when the list is empty. */
  emptyList(negated: boolean): string;
  /** Tests for a piece of text in any letter case. No character in `text` is a wildcard. */
  matchText(value: Expression<unknown>, text: string, where: 'anywhere' | 'start'): Expression<SqlBool>;
  /** Tests through a full-text index that each word starts a word of the row. */
  matchWords(index: FullTextTarget, words: string[]): Expression<SqlBool>;
  lower(value: Expression<unknown>): Expression<string>;
  /** The value in a form that can be ordered and compared. */
  comparable(value: Expression<unknown>, column: Column): Expression<unknown>;
  /** Cuts text to PREVIEW_LENGTH characters, and gives bytes as their count in ASCII digits, still typed as bytes. */
  preview(value: Expression<unknown>, column: Column | null): Expression<unknown>;
  /** A value to compare with `column`, in such a way that one of the wrong type matches nothing. Null if none can. */
  keyValue(value: Stored, column: Column): Stored;
}

export interface FullTextTarget {
  /** The row's key in the index table, or the row's own search vector. */
  value: Expression<unknown>;
  /** The index table's qualified name, where the index is a table of its own. */
  table: string[] | null;
}
