import { accessTo } from '../../model/Access.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isMany, type Relation } from '../../model/mapping/Relation.js';
import { givenFields, isGivenOut } from '../../transfer/values/givenFields.js';
import { openRelations, targetsOf } from './parseWith.js';
import { ID, MODEL } from './RecordWriter.js';
import { canLink, MAX_LINKS } from './readLinks.js';
import { type JsonSchema, valueSchema } from './valueSchema.js';

type Mode = 'insert' | 'update';
type Entry = [name: string, schema: JsonSchema];

export const MISFIT_SCHEMA = 'bread.misfit';
export const ID_SCHEMA = { type: ['string', 'null'], description: 'What stands for the record in its address.' };

/** A component's name has no `~`. An escape is a dot and two capitals or digits, so no suffix can be taken for one. */
export function schemaName(mapping: Mapping, mode?: Mode): string {
  return mapping.slug.replaceAll('~', '.') + (mode ? `.${mode}` : '');
}

export function schemaRef(name: string): JsonSchema {
  return { $ref: `#/components/schemas/${name}` };
}

/** A record of one of these models, which either fits its types or says that it does not. */
export function recordOf(...mappings: Mapping[]): { anyOf: JsonSchema[] } {
  return { anyOf: [...mappings.map((mapping) => schemaName(mapping)), MISFIT_SCHEMA].map(schemaRef) };
}

function relatedSchema(relation: Relation): JsonSchema {
  const record = recordOf(...targetsOf(relation));
  const held = isMany(relation) ? { type: 'array', items: record } : { anyOf: [...record.anyOf, { type: 'null' }] };
  return { title: relation.label, description: 'Given where `with` names it.', ...held };
}

function recordSchema(mapping: Mapping): JsonSchema {
  const properties: Entry[] = [
    [ID, ID_SCHEMA],
    [MODEL, { const: mapping.name, description: 'Given where a relationship can lead to several models.' }],
    ...givenFields(mapping).map((field): Entry => [field.name, valueSchema(field, 'output')]),
    ...openRelations(mapping).map((relation): Entry => [relation.name, relatedSchema(relation)]),
  ];
  return { title: mapping.label, type: 'object', required: [ID], properties: Object.fromEntries(properties) };
}

/** Whether an insert that leaves the field out is refused: no default, class or hook gives it a value. */
function isNeeded(field: Field, blank: object): boolean {
  const start: unknown = Reflect.get(blank, field.name) ?? null;
  if (field.hasDefault || (start !== null && !(start === '' && field.required))) return false;
  return field.required || (!field.nullable && !field.mapping.manager.overrides('beforeInsert'));
}

function bodySchema(mapping: Mapping, mode: Mode): JsonSchema {
  const access = accessTo(mapping);
  const writable = access.visible.filter((field) => access.canWrite(field, mode));
  const sentBack = mode === 'update' ? givenFields(mapping).filter((field) => !writable.includes(field)) : [];
  const links = { type: 'array', maxItems: MAX_LINKS, items: { type: ['string', 'integer'] } };
  const properties = [
    ...writable.map((field): Entry => {
      const schema = valueSchema(field, 'input');
      return [field.name, isGivenOut(field) ? schema : { ...schema, writeOnly: true }];
    }),
    ...sentBack.map((field): Entry => [field.name, { ...valueSchema(field, 'output'), readOnly: true }]),
    ...openRelations(mapping)
      .filter(canLink)
      .map(({ name, label }): Entry => [name, { title: label, description: 'The ids of all its records.', ...links }]),
  ];
  const blank = new mapping.manager.fetchClass();
  const required = mode === 'insert' ? writable.filter((field) => isNeeded(field, blank)).map(({ name }) => name) : [];
  return { type: 'object', ...(required.length > 0 ? { required } : {}), properties: Object.fromEntries(properties) };
}

/** A model's record, and the bodies that the user may send for it. */
export function modelSchemas(mapping: Mapping): Entry[] {
  const access = accessTo(mapping);
  const schemas: Entry[] = [[schemaName(mapping), recordSchema(mapping)]];
  if (access.can('add')) schemas.push([schemaName(mapping, 'insert'), bodySchema(mapping, 'insert')]);
  if (access.can('edit')) schemas.push([schemaName(mapping, 'update'), bodySchema(mapping, 'update')]);
  return schemas;
}
