import { msg } from '../../messages/Message.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { plainLocale } from '../../transfer/values/FileField.js';
import { givenFields, isGivenOut } from '../../transfer/values/givenFields.js';
import { ParameterError } from '../list/ParameterError.js';
import { type ListQuery, parseListQuery } from '../list/parseListQuery.js';
import { type Branch, parseWith } from './parseWith.js';

/** What an answer tells of each record. */
export interface Shape {
  fields: Field[];
  branches: Branch[];
}

export async function parseListShape(mapping: Mapping, query: URLSearchParams): Promise<ListQuery & Shape> {
  const list = await parseListQuery(mapping, query, { except: ['with'], locale: plainLocale(mapping.database.locale) });
  const closed = list.columns?.find((field) => !isGivenOut(field));
  if (closed) throw new ParameterError('columns', msg('{field} is never shown.', { field: closed.label }));
  return { ...list, fields: list.columns ?? givenFields(mapping), branches: parseWith(mapping, query) };
}

/** A filter that was dropped in silence would look like a condition on the write. */
export function refuseParameters(query: URLSearchParams, known: readonly string[] = []): void {
  const other = [...query.keys()].find((name) => !known.includes(name));
  if (other !== undefined) throw new ParameterError(other, msg('This address does not take it.'));
}

/** The shape of an answer that is one record. */
export function parseShape(mapping: Mapping, query: URLSearchParams): Promise<Shape> {
  refuseParameters(query, ['with', 'columns']);
  return parseListShape(mapping, query);
}
