import { errorCode } from '../../messages/errorCode.js';
import { msg } from '../../messages/Message.js';
import {
  ConstraintError,
  DatabaseError,
  lockedError,
  SchemaError,
  UnavailableError,
  type Violation,
} from '../errors.js';

/** SQLite names columns as `table.a, table.b`, with no quoting. */
function named(list: string): Pick<Violation, 'table' | 'columns' | 'constraint'> {
  const index = /^index '(.*)'$/s.exec(list)?.[1];
  if (index) return { constraint: index };
  const table = list.slice(0, list.indexOf('.'));
  return { table, columns: list.slice(table.length + 1).split(`, ${table}.`) };
}

function violation(code: string, message: string): Violation {
  const detail = message.slice(message.indexOf(': ') + 2);
  if (/_(UNIQUE|PRIMARYKEY|ROWID)$/.test(code)) return { kind: 'unique', ...named(detail) };
  if (code.endsWith('_NOTNULL')) return { kind: 'notNull', ...named(detail) };
  if (code.endsWith('_CHECK')) return { kind: 'check', constraint: detail };
  // ON DELETE RESTRICT is reported with the code of a trigger.
  if (message === 'FOREIGN KEY constraint failed') return { kind: 'foreignKey' };
  if (code.endsWith('_DATATYPE')) return { kind: 'value', ...named(message.replace(/^.*? column /, '')) };
  return { kind: code.endsWith('_TRIGGER') ? 'rule' : 'value' };
}

export function translateError(error: unknown): unknown {
  const code = errorCode(error);
  if (!(error instanceof Error) || !code.startsWith('SQLITE_')) return error;
  const options = { cause: error };
  if (/^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code)) {
    return new ConstraintError(error.message, violation(code, error.message), options);
  }
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) return lockedError(error);
  if (code === 'SQLITE_FULL') return new UnavailableError(msg('The disk or the database is full.'), options);
  if (code.startsWith('SQLITE_READONLY')) return new UnavailableError(msg('The database is read-only.'), options);
  if (/^SQLITE_(IOERR|CANTOPEN|CORRUPT|NOTADB)/.test(code)) {
    const reason = msg('The database file cannot be read or written: {detail}.', { detail: error.message });
    return new UnavailableError(reason, options);
  }
  if (/^no such (table|column)|has no column named/.test(error.message)) return new SchemaError(error.message, options);
  return new DatabaseError(error.message, options);
}
