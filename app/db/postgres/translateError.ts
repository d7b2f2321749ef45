import type { DatabaseError as ServerError } from 'pg';
import { msg } from '../../messages/Message.js';
import {
  ConstraintError,
  DatabaseError,
  lockedError,
  PrivilegeError,
  SchemaError,
  TimeLimitError,
  UnavailableError,
  type Violation,
} from '../errors.js';
import { unquoteName } from './parseExpression.js';

const KINDS: Record<string, Violation['kind']> = {
  '23001': 'foreignKey',
  '23502': 'notNull',
  '23503': 'foreignKey',
  '23505': 'unique',
  '23514': 'check',
  '23P01': 'check',
  '428C9': 'value',
  '54000': 'value',
};
const QUOTED = /"(?:[^"]|"")*"/.source;

// By its fields, because a lent handle may come from another copy of pg.
function isFromServer(error: unknown): error is ServerError {
  return error instanceof Error && 'severity' in error && 'code' in error;
}

/** Whether the connection on which `error` arose is of no further use. */
export function isFatal(error: unknown): boolean {
  return !isFromServer(error) || /^(08|57P)/.test(error.code ?? '') || /FATAL|PANIC/.test(error.severity ?? '');
}

/** Neither the server's nor the socket's words hold the password. */
export function unreachable(error: unknown): UnavailableError {
  // A host with several addresses fails with an AggregateError, which has no message of its own.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const detail = first instanceof Error ? first.message : String(first);
  return new UnavailableError(msg('The database cannot be reached: {detail}.', { detail }), { cause: error });
}

/** The server names a value that it cannot read only by its placeholder, so the column is found in the statement. */
function parameterColumn(error: ServerError, sql: string): string | undefined {
  const number = /parameter \$(\d+)/.exec(error.where ?? '')?.[1];
  if (!number) return undefined;
  const [, columns, rows] =
    new RegExp(`^insert into .*? \\(((?:${QUOTED}|, )+)\\)[a-z ]* values (.*)`, 's').exec(sql) ?? [];
  if (!columns || !rows) return new RegExp(`(${QUOTED}) = \\$${number}\\b`).exec(sql)?.[1];
  const row = rows.match(/\([^()]*\)/g)?.find((one) => new RegExp(`\\$${number}\\b`).test(one));
  return columns.match(new RegExp(QUOTED, 'g'))?.[row?.slice(1, -1).split(', ').indexOf(`$${number}`) ?? -1];
}

function columnsOf(error: ServerError, kind: Violation['kind'], sql: string): string[] | undefined {
  if (error.column) return [error.column];
  const key = /\((.*?)\)=\(/s.exec(error.detail ?? '')?.[1];
  // When a parent is deleted, the key is the parent's but the table is the child.
  if (kind === 'foreignKey') return error.message.startsWith('insert') ? key?.split(', ') : undefined;
  if (kind === 'unique') {
    const parts = key?.match(new RegExp(`${QUOTED}|[^, ][^,]*`, 'g'));
    return parts?.every((part) => /^("|\w+$)/.test(part)) ? parts.map(unquoteName) : undefined;
  }
  const quoted = error.code === '428C9' ? /".*"/s.exec(error.message)?.[0] : parameterColumn(error, sql);
  return quoted ? [unquoteName(quoted)] : undefined;
}

function violation(error: ServerError, kind: Violation['kind'], sql: string): Violation {
  const { table, constraint } = error;
  const columns = columnsOf(error, kind, sql);
  return { kind, ...(table && { table }), ...(columns && { columns }), ...(constraint && { constraint }) };
}

export function translateError(error: unknown, sql: string, timeLimit: number): DatabaseError {
  if (!isFromServer(error) || isFatal(error)) return unreachable(error);
  const { code = '', message } = error;
  const options = { cause: error };
  const isRaised = error.routine === 'exec_stmt_raise' || code.startsWith('P0');
  const kind = isRaised ? 'rule' : (KINDS[code] ?? (/^2[23]/.test(code) ? 'value' : undefined));
  if (kind) return new ConstraintError(message, violation(error, kind, sql), options);
  if (code === '57014' && timeLimit > 0) return new TimeLimitError(timeLimit);
  if (code === '55P03' || code.startsWith('40')) return lockedError(error);
  if (code === '25006') return new UnavailableError(msg('The database is read-only.'), options);
  if (code === '53100') return new UnavailableError(msg('The disk or the database is full.'), options);
  if (/^5[38]/.test(code)) return new UnavailableError(message, options);
  if (code === '42501') return new PrivilegeError(message, options);
  if (['42P01', '42703', '3F000'].includes(code)) return new SchemaError(message, options);
  return new DatabaseError(message, options);
}
