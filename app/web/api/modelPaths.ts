import { accessTo } from '../../model/Access.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { givenFields } from '../../transfer/values/givenFields.js';
import { canFilterBy, filterParameter, operatorsOf } from '../list/parseFilter.js';
import { recordOf, schemaName, schemaRef } from './modelSchemas.js';
import type { JsonSchema } from './valueSchema.js';

const TEXT = { type: 'string' };
const ETAG = { ETag: { schema: TEXT } };
const FAILED = { default: { $ref: '#/components/responses/problem' } };
const CACHED = { 304: { description: 'It has not changed.' } };

function shared(...names: string[]): object[] {
  return names.map((name) => ({ $ref: `#/components/parameters/${name}` }));
}

function json(schema: JsonSchema): object {
  return { 'application/json': { schema } };
}

function filter(name: string, description: string): object {
  const parameter = name === 'with' ? 'with__eq' : filterParameter(name, 'eq');
  return { name: parameter, in: 'query', description, schema: TEXT };
}

/** Each equality is a parameter. With one for each operator too, the document would be ten times as long. */
function filters(mapping: Mapping): object[] {
  const { relations, byName, manager } = mapping;
  const fields = givenFields(mapping).filter((field) => operatorsOf(field).includes('eq'));
  const own = Object.keys(manager.availableFilters ?? {}).filter((name) => !byName.has(name) && !relations.has(name));
  return [
    ...fields.map((field) => filter(field.name, `Its operators: ${operatorsOf(field).join(', ')}.`)),
    ...[...relations.values()].filter(canFilterBy).map(({ name }) => filter(name, 'The id of a related record.')),
    ...own.map((name) => filter(name, 'A filter that the model declares.')),
  ];
}

/** The addresses of a model, with the methods that the user may use. */
export function modelPaths(mapping: Mapping): [path: string, item: object][] {
  const access = accessTo(mapping);
  const record = { description: 'The record.', headers: ETAG, content: json(recordOf(mapping)) };
  const page = {
    type: 'object',
    required: ['data', 'next'],
    properties: {
      data: { type: 'array', items: recordOf(mapping) },
      next: { type: ['string', 'null'], format: 'uri-reference', description: 'The address of the next page.' },
    },
  };
  const operation = (verb: string, parameters: object[], responses: object, mode?: 'insert' | 'update'): object => ({
    operationId: `${verb.toLowerCase()}_${schemaName(mapping)}`,
    summary: `${verb} ${verb === 'List' ? mapping.pluralLabel : mapping.label}`,
    tags: [mapping.name],
    parameters,
    requestBody: mode && { required: true, content: json(schemaRef(schemaName(mapping, mode))) },
    responses: { ...responses, ...FAILED },
  });

  const shape = shared('with', 'columns');
  const settings = shared('q', 'sort', 'size', 'page', 'cursor', 'operators', 'ifNoneMatch');
  const listed = { 200: { description: 'One page of records.', headers: ETAG, content: json(page) }, ...CACHED };
  const added = { 201: { ...record, headers: { ...ETAG, Location: { schema: TEXT } } } };
  const list = {
    get: operation('List', [...shape, ...settings, ...filters(mapping)], listed),
    post: access.can('add') ? operation('Add', shape, added, 'insert') : undefined,
  };
  const guard = shared('ifMatch');
  const one = {
    parameters: shared('id'),
    get: operation('Read', [...shape, ...shared('ifNoneMatch')], { 200: record, ...CACHED }),
    patch: access.can('edit') ? operation('Edit', [...shape, ...guard], { 200: record }, 'update') : undefined,
    delete: access.can('delete') ? operation('Delete', guard, { 204: { description: 'It is deleted.' } }) : undefined,
  };
  const path = `/${mapping.slug}`;
  return mapping.addressable
    ? [
        [path, list],
        [`${path}/{id}`, one],
      ]
    : [[path, list]];
}
