import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isMany } from '../../model/mapping/Relation.js';
import { literal } from './literal.js';
import type { Names } from './Names.js';

/** The column types that are chosen in order to hold integers beyond 2^53. */
const WIDE_INTEGER = /big|int8/i;

function valueType({ type, column, context }: Field): string {
  if (type.needsOptions) return context.options.map(({ value }) => literal(value)).join(' | ');
  if (column?.kind === 'int' && WIDE_INTEGER.test(column.declaredType)) return 'number | bigint';
  return type.fieldType ?? 'unknown';
}

/** Required text starts blank, which `required` refuses. Any other field starts with no value. */
function startsBlank(field: Field): boolean {
  return field.isNeeded && field.type.textual === true && valueType(field) === 'string';
}

function fieldLine(field: Field, name: string): string {
  if (startsBlank(field)) return `  ${name} = '';`;
  const type = valueType(field);
  return `  ${name}: ${type === 'unknown' ? type : `${type} | null`} = null;`;
}

function titleMethod({ titleFields }: Mapping, names: Names): string[] {
  const [first] = titleFields;
  if (!first) return [];
  const parts = titleFields.map((field) => `this.${names.of(field)}`).join(', ');
  const isOneText = titleFields.length === 1 && valueType(first) === 'string';
  const title = isOneText ? `${parts}${startsBlank(first) ? '' : " ?? ''"}` : `[${parts}].join(' ')`;
  return ['  override getTitle(): string {', `    return ${title};`, '  }'];
}

export function modelSource(mapping: Mapping, names: Names): string {
  const relations = names.relationsOf(mapping);
  const others = new Set(relations.filter(({ target }) => target !== mapping).map(({ target }) => names.of(target)));
  const paragraphs = [
    mapping.fields.map((field) => fieldLine(field, names.of(field))),
    relations.map((relation) => {
      const target = names.of(relation.target);
      return `  ${names.of(relation)}?: ${isMany(relation) ? `RecordList<${target}>` : `${target} | null`};`;
    }),
    titleMethod(mapping, names),
  ];
  return [
    `import { BreadModel${relations.some(isMany) ? ', type RecordList' : ''} } from 'bread-admin/model';`,
    ...[...others].sort().map((other) => `import type { ${other} } from './${other}.js';`),
    '',
    `export class ${names.of(mapping)} extends BreadModel {`,
    paragraphs.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n'),
    '}\n',
  ].join('\n');
}
