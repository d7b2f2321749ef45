import type { Column, ColumnKind } from '../schema.js';

// The first match wins. Past the names that people use by convention, these are SQLite's own affinity rules.
const KINDS: [RegExp, ColumnKind][] = [
  [/^(BOOL|BOOLEAN|BIT)\b/, 'bool'],
  [/^(DATETIME|SMALLDATETIME|TIMESTAMP)/, 'datetime'],
  [/^DATE\b/, 'date'],
  [/^TIME\b/, 'time'],
  [/^JSON\b/, 'json'],
  [/^(UUID|GUID|UNIQUEIDENTIFIER)\b/, 'uuid'],
  [/^(POINT|INTERVAL)\b/, 'untyped'],
  [/INT/, 'int'],
  [/CLOB|^(LONG|MEDIUM|N)TEXT|SUB_TYPE TEXT/, 'longText'],
  [/CHAR|TEXT/, 'text'],
  [/BLOB|BINARY|BYTEA|^IMAGE/, 'blob'],
  [/REAL|FLOA|DOUB/, 'float'],
  [/^(NUMERIC|DECIMAL|NUMBER|MONEY|SMALLMONEY)\b/, 'decimal'],
];

export function describeType(declaredType: string): Pick<Column, 'kind' | 'scale' | 'rounding'> {
  const type = declaredType.toUpperCase();
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? 'untyped';
  const scale = /\(\s*\d+\s*,\s*(\d+)\s*\)/.exec(type)?.[1];
  const keepsText = !type.includes('INT') && /CHAR|CLOB|TEXT|BLOB|^$/.test(type);
  return { kind, scale: scale === undefined ? null : Number(scale), rounding: keepsText ? null : 'float' };
}
