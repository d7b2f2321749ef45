import { type ZodType, z } from 'zod';
import type { Field } from '../../model/mapping/Field.js';
import { schemaOf } from '../../model/write/validate.js';
import { NUMBER } from './readValue.js';

export type JsonSchema = Record<string, unknown>;

/** `input` is what a body may hold, and `output` what an answer does. */
type Direction = 'input' | 'output';

const converted = { input: new WeakMap<ZodType, JsonSchema>(), output: new WeakMap<ZodType, JsonSchema>() };

function hasFlags({ _zod: { def } }: z.core.$ZodCheck<never>): boolean {
  return 'pattern' in def && def.pattern instanceof RegExp && /[ims]/.test(def.pattern.flags);
}

function convert(schema: ZodType, io: Direction): JsonSchema {
  const known = converted[io].get(schema);
  if (known) return known;
  const { $schema: _, ...json } = z.toJSONSchema(schema, {
    io,
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const { type, checks = [] } = zodSchema._zod.def;
      // JSON Schema has no flags, and without its own a pattern would refuse what zod accepts.
      if (checks.some(hasFlags)) for (const key of ['pattern', 'allOf']) delete jsonSchema[key];
      if (type !== 'bigint') return;
      for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
      Object.assign(jsonSchema, { type: io === 'input' ? ['integer', 'string'] : 'string', pattern: '^-?\\d+$' });
    },
  });
  // A schema's references to its own parts would point elsewhere inside a larger document.
  const usable = JSON.stringify(json).includes('"$ref":') ? {} : json;
  converted[io].set(schema, usable);
  return usable;
}

function typeSchema(field: Field, io: Direction): JsonSchema {
  const { kind } = field.type;
  if (kind === 'bytes') return { type: 'string', contentEncoding: 'base64' };
  const own = convert(schemaOf(field, z), io);
  if (kind === 'json') return own;
  // A value that JSON has no plain form for travels as its text.
  if (own.type === 'object' || own.type === 'array' || Object.keys(own).length === 0) return { type: 'string' };
  return kind === 'date' && own.type === 'string' ? { ...own, format: 'date' } : own;
}

/** Stored rows may be older than the declaration's own `validate`, so that holds for bodies alone. */
function inputSchema(field: Field): JsonSchema {
  const own = typeSchema(field, 'input');
  const extra = field.validate && field.type.kind !== 'bytes' ? convert(field.validate, 'input') : {};
  const checked = Object.keys(extra).length > 0 ? { allOf: [own, extra] } : own;
  if (field.type.kind !== 'number' || own.anyOf) return checked;
  return { anyOf: [checked, own.type === 'string' ? { type: 'number' } : { type: 'string', pattern: NUMBER.source }] };
}

/** A field's value as JSON Schema, from the zod schemas that check it. */
export function valueSchema(field: Field, io: Direction): JsonSchema {
  const schema = io === 'input' ? inputSchema(field) : typeSchema(field, io);
  const nullable = io === 'input' ? field.nullable || field.column?.autoKey : (field.column?.nullable ?? true);
  const choices = Array.isArray(schema.anyOf) ? schema.anyOf : [schema];
  const takesAll = Object.keys(schema).length === 0;
  return {
    title: field.label,
    ...(field.help ? { description: field.help } : {}),
    ...(nullable && !takesAll ? { anyOf: [...choices, { type: 'null' }] } : schema),
  };
}
