import type { ActionContext } from '../ActionContext.js';
import { DEFAULT_SIZE, MAX_SIZE } from '../list/parseListQuery.js';
import { packagePath } from '../packagePath.js';
import { isObject, readJson } from '../readJson.js';
import { modelPaths } from './modelPaths.js';
import { ID_SCHEMA, MISFIT_SCHEMA, modelSchemas, schemaRef } from './modelSchemas.js';
import { ID, MISFITS } from './RecordWriter.js';

const TEXT = { type: 'string' };
const PROBLEM_SCHEMA = 'bread.problem';

function parameter(name: string, description: string, schema: object = TEXT, place = 'query'): object {
  return { name, in: place, description, schema };
}

const PARAMETERS = {
  id: { ...parameter('id', `The record’s \`${ID}\`.`, TEXT, 'path'), required: true },
  with: parameter('with', 'Relationships to give with each record, parted by commas. A dot nests them.'),
  columns: parameter('columns', 'The properties to give, parted by commas. Default: all.'),
  q: parameter('q', 'Words that must each be found in a searched field.'),
  sort: parameter('sort', 'Properties, parted by commas. A minus turns the order.'),
  size: parameter('size', 'Records on a page.', {
    type: 'integer',
    minimum: 1,
    maximum: MAX_SIZE,
    default: DEFAULT_SIZE,
  }),
  page: parameter('page', 'The page to jump to.', { type: 'integer', minimum: 1 }),
  cursor: parameter('cursor', 'The place that `next` carries.'),
  operators: {
    ...parameter(
      '_bread_filters',
      'Filters with an operator. Each is a parameter of its own, as in `year__gte=1990`.',
      {
        type: 'object',
        additionalProperties: TEXT,
      },
    ),
    style: 'form',
    explode: true,
  },
  ifMatch: parameter('If-Match', 'The record’s ETag. If it has changed since, the answer is 412.', TEXT, 'header'),
  ifNoneMatch: parameter('If-None-Match', 'The ETag of an earlier answer.', TEXT, 'header'),
};

const SCHEMAS = {
  [MISFIT_SCHEMA]: {
    description: `A record in which the properties that \`${MISFITS}\` names do not fit their types, and are given as stored.`,
    type: 'object',
    required: [ID, MISFITS],
    properties: { [ID]: ID_SCHEMA, [MISFITS]: { type: 'array', minItems: 1, items: TEXT } },
    additionalProperties: true,
  },
  [PROBLEM_SCHEMA]: {
    description: 'Problem details, as in RFC 9457.',
    type: 'object',
    required: ['type', 'title', 'status', 'detail'],
    properties: {
      type: TEXT,
      title: TEXT,
      status: { type: 'integer' },
      detail: TEXT,
      advice: TEXT,
      errors: {
        type: 'array',
        items: {
          type: 'object',
          required: ['property', 'detail'],
          properties: { property: { type: ['string', 'null'] }, detail: TEXT },
        },
      },
    },
  },
};

/** An OpenAPI 3.1 description of what the request's user may do. */
export function openApiDocument(context: ActionContext): object {
  const { site, urls, user } = context;
  const mappings = context.visibleMappings().filter((mapping) => !mapping.problem);
  const manifest = readJson(packagePath('package.json'));
  const problem = { 'application/problem+json': { schema: schemaRef(PROBLEM_SCHEMA) } };
  const hasTokens = user !== null && !site.options.authenticate;
  return {
    openapi: '3.1.0',
    info: { title: site.options.title ?? 'bread-admin', version: String(isObject(manifest) && manifest.version) },
    servers: [{ url: urls.to('/api') }],
    security: hasTokens ? [{ token: [] }] : undefined,
    tags: mappings.map(({ name, pluralLabel }) => ({ name, description: pluralLabel })),
    paths: Object.fromEntries(mappings.flatMap(modelPaths)),
    components: {
      schemas: { ...Object.fromEntries(mappings.flatMap(modelSchemas)), ...SCHEMAS },
      parameters: PARAMETERS,
      responses: { problem: { description: 'The request was refused, or it failed.', content: problem } },
      securitySchemes: hasTokens ? { token: { type: 'http', scheme: 'bearer' } } : undefined,
    },
  };
}
