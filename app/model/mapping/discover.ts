import type { Column, Table } from '../../db/schema.js';
import { narrowInteger } from '../../db/values.js';
import { typeForColumn } from '../../types/builtInTypes.js';
import type { BreadDatabase } from '../BreadDatabase.js';
import { BreadManager } from '../BreadManager.js';
import { BreadModel, isReservedName } from '../BreadModel.js';
import type { ModelClass, Properties, Property } from '../declarations.js';
import type { AnyRecord } from '../queryOptions.js';

/** A list starts with this many columns. The others are in its column chooser. */
const LISTED_COLUMNS = 14;
const SENSITIVE = /passw(or)?d|secret|token$/i;

/** The primary key or, where rows have no number either, the first unique index that cannot hold NULL. */
function keyOf({ primaryKey, rowId, indexes, columns }: Table): string[] {
  if (primaryKey.length > 0 || rowId !== null) return primaryKey;
  const isFilled = (name: string): boolean => columns.some((column) => column.name === name && !column.nullable);
  return indexes.find((index) => index.unique && index.columns.every(isFilled))?.columns ?? [];
}

/** Two foreign keys, and beside them at most a number and a time of its own. */
export function isLinkTable({ foreignKeys, columns, kind, indexes, primaryKey }: Table): boolean {
  const keys = new Set(foreignKeys.flatMap((key) => key.columns));
  const rest = columns.filter((column) => !keys.has(column.name));
  const pairIsUnique = indexes.some(
    (index) => index.unique && index.columns.length === keys.size && index.columns.every((name) => keys.has(name)),
  );
  const incidental = rest.every((column) => column.autoKey || column.kind === 'datetime');
  const plain =
    pairIsUnique ||
    (rest.every((column) => column.autoKey) && primaryKey.length <= 1 && !keys.has(primaryKey[0] ?? ''));
  return kind === 'table' && foreignKeys.length === 2 && keys.size > 1 && incidental && plain;
}

function toProperty(column: Column, primary: boolean, at: number): Property {
  const options = column.choices?.flatMap((value) => {
    if (typeof value === 'object') return [];
    const plain = typeof value === 'bigint' ? narrowInteger(value) : value;
    return typeof plain === 'bigint' ? String(plain) : plain;
  });
  const type = typeForColumn(column);
  return {
    type,
    primary,
    insert: true,
    update: !column.autoKey,
    column: column.name,
    secondary: !primary && (at >= LISTED_COLUMNS || SENSITIVE.test(column.name)),
    ...(options && type === 'list' ? { options } : {}),
  };
}

function modelClassFor(name: string): ModelClass<AnyRecord> {
  class Discovered extends BreadModel {
    [property: string]: unknown;

    static override getClassName(): string {
      return name;
    }
  }
  return Object.defineProperty(Discovered, 'name', { value: name });
}

/** The declarations of a table that nobody declared. Its relationships come from its foreign keys. */
export class DiscoveredManager extends BreadManager {
  fetchClass: ModelClass<AnyRecord>;
  tableName: string;
  properties: Properties<AnyRecord> = {};

  constructor(db: BreadDatabase, table: Table, name: string) {
    super(db);
    this.fetchClass = modelClassFor(name);
    this.tableName = table.name;
    if (table.schema !== null) this.tableSchema = table.schema;
    const key = keyOf(table);
    for (const [at, column] of table.columns.entries()) {
      let property = column.name;
      if (isReservedName(property)) property = `column_${property}`;
      while (property !== column.name && table.columns.some((other) => other.name === property)) property += '_';
      this.properties[property] = toProperty(column, key.includes(column.name), at);
    }
  }
}
