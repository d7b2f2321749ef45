import { type SqlBool, sql } from 'kysely';
import { qualifiedName } from '../../db/schema.js';
import { fitsInt64 } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../Access.js';
import { QueryError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { allOf, anyOf, type Condition, comparable } from './conditions.js';
import type { Scope } from './Scope.js';

export const MAX_SEARCH_LENGTH = 200;
const MAX_SEARCH_WORDS = 12;

/** The fields that the current user's search looks in, where no full-text index is used. */
function searchedFields(mapping: Mapping): Field[] {
  const named = mapping.manager.searchFields;
  return accessTo(mapping).visible.filter(
    (field) => !field.type.secret && (named ? named.includes(field.name) : field.type.textual && field.column),
  );
}

function byIndex(scope: Scope, words: string[]): Condition | null {
  const { mapping } = scope;
  const { manager, table, engine } = mapping;
  const index = table.fullText;
  // An index finds words in all its columns, and so would tell of those that are closed.
  const { hidden } = accessTo(mapping);
  const covers = (field: Field): boolean =>
    !index?.columns.length || index.columns.some((name) => engine.sameName(name, field.column?.name ?? ''));
  if (mapping.fields.some((field) => (hidden.has(field) || field.type.secret) && covers(field))) return null;
  if (manager.searchVector) return engine.matchWords({ value: scope.column(manager.searchVector), table: null }, words);
  // An index holds no punctuation.
  if (!index || manager.searchFields || !words.every((word) => /[\p{L}\d]/u.test(word))) return null;
  const indexTable = index.table === table.name ? null : qualifiedName({ schema: table.schema, name: index.table });
  return engine.matchWords({ value: scope.column(index.key), table: indexTable }, words);
}

function byKey(scope: Scope, text: string): Condition | null {
  const [key, second] = scope.mapping.key;
  if (!key?.column || second || key.type.kind !== 'number') return null;
  if (!/^\s*(0|[1-9]\d{0,18})\s*$/.test(text) || !fitsInt64(BigInt(text))) return null;
  const value = scope.mapping.engine.keyValue(BigInt(text), key.column);
  return value === null ? null : sql<SqlBool>`${scope.value(key)} = ${value}`;
}

/** Each word, or phrase in double quotes, must be in some field. A whole number also finds the row with that key. */
export function searchFor(scope: Scope, text: string): Condition {
  const { mapping } = scope;
  const words = [...text.matchAll(/"([^"]+)"|\S+/g)].map((match) => match[1] ?? match[0]);
  if (text.length > MAX_SEARCH_LENGTH || words.length > MAX_SEARCH_WORDS || text.includes('\0')) {
    const limits = { words: MAX_SEARCH_WORDS, length: MAX_SEARCH_LENGTH };
    throw new QueryError(msg('Search for at most {words} words and {length} printable characters.', limits));
  }
  const fields = searchedFields(mapping);
  const found =
    byIndex(scope, words) ??
    allOf(
      words.map((word) =>
        anyOf(fields.map((field) => mapping.engine.matchText(comparable(scope, field), word, 'anywhere'))),
      ),
    );
  const isKey = byKey(scope, text);
  return isKey ? anyOf([isKey, found]) : found;
}
