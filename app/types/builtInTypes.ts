import type { Column, ColumnKind } from '../db/schema.js';
import { any } from './any.js';
import { blob } from './blob.js';
import { bool } from './bool.js';
import { date } from './date.js';
import { datetime } from './datetime.js';
import { decimal } from './decimal.js';
import { email } from './email.js';
import { float } from './float.js';
import { int } from './int.js';
import { json } from './json.js';
import { list } from './list.js';
import { money } from './money.js';
import { moneyCents } from './moneyCents.js';
import { multiline } from './multiline.js';
import { password } from './password.js';
import { percent } from './percent.js';
import { text } from './text.js';
import { time } from './time.js';
import { url } from './url.js';
import { uuid } from './uuid.js';

/** Every built-in type, by the name that a declaration uses. Spread one to make a type of your own. */
export const types = {
  int,
  float,
  decimal,
  text,
  multiline,
  list,
  bool,
  date,
  time,
  datetime,
  password,
  money,
  moneyCents,
  percent,
  json,
  blob,
  email,
  url,
  uuid,
  any,
};

export type TypeName = keyof typeof types;

const BY_COLUMN: Record<ColumnKind, TypeName> = {
  int: 'int',
  float: 'float',
  decimal: 'decimal',
  text: 'text',
  longText: 'multiline',
  bool: 'bool',
  date: 'date',
  time: 'time',
  datetime: 'datetime',
  json: 'json',
  blob: 'blob',
  uuid: 'uuid',
  untyped: 'any',
  other: 'any',
};

const PROSE = /(description|notes?|comments?|body|content|summary|synopsis|bio|biography|message)$/i;

/** The type that a discovered column gets. */
export function typeForColumn(column: Column): TypeName {
  if (column.choices && column.kind !== 'bool') return 'list';
  return column.kind === 'text' && PROSE.test(column.name) ? 'multiline' : BY_COLUMN[column.kind];
}
