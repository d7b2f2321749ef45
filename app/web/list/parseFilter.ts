import { msg } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import { accessTo } from '../../model/Access.js';
import type { AvailableFilter } from '../../model/declarations.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Relation } from '../../model/mapping/Relation.js';
import type { Where } from '../../model/queryOptions.js';
import type { Locale } from '../../types/Locale.js';
import { Exact, OPERATORS, type Operator, ValueError } from '../../types/PropertyType.js';
import { readExactKey } from './keyText.js';

/** A list's own parameters. A field of one of these names is filtered with its operator, as in `sort__eq`. */
export const RESERVED = ['q', 'sort', 'size', 'page', 'cursor', 'columns'];
const MAX_VALUES = 1000;

export interface ListFilter {
  parameter: string;
  /** The parameter's value, as it was given and as it was understood. */
  given: string;
  text: string;
  label: string;
  operator: Operator;
  /** What is compared with: a value, or the condition on a related record. True or false for `isnull`. */
  operand: unknown;
  where: Where;
  /** What it filters by: one of these three. */
  field?: Field;
  relation?: Relation;
  custom?: AvailableFilter;
}

/** The shortest parameter that means this filter and nothing else. */
export function filterParameter(name: string, operator: string): string {
  return operator === 'eq' && !RESERVED.includes(name) && !name.includes('__') ? name : `${name}__${operator}`;
}

export function operatorsOf(field: Field): readonly Operator[] {
  if (field.type.secret) return [];
  // A key of any type can be asked for, or a record's children could not be listed.
  return field.relation && !field.type.operators.includes('eq') ? ['eq', 'isnull'] : field.type.operators;
}

function parseYesNo(text: string): boolean {
  if (/^(1|true|yes)$/i.test(text)) return true;
  if (/^(0|false|no)$/i.test(text)) return false;
  throw new ValueError(msg('Give true or false.'));
}

/** Commas part the values. One that holds a comma, or starts or ends with a space, goes in double quotes. */
function splitValues(text: string): string[] {
  const values: string[] = [];
  for (const [, quoted, plain = '', comma] of text.matchAll(/(?: *"((?:[^"]|"")*)" *|([^,]*))(,|$)/gy)) {
    if (values.push(quoted?.replaceAll('""', '"') ?? plain.trim()) > MAX_VALUES) {
      throw new ValueError(msg('Give at most {max} values.', { max: MAX_VALUES }));
    }
    if (!comma) break;
  }
  return values;
}

function parseOperand(field: Field, operator: Operator, text: string, locale: Locale): unknown {
  if (!operatorsOf(field).includes(operator)) {
    const values = { field: field.label, operator, known: operatorsOf(field).join(', ') || '–' };
    throw new ValueError(msg('{field} cannot be filtered with “{operator}”. Its operators: {known}.', values));
  }
  if (operator === 'isnull') return parseYesNo(text);
  if (operator === 'contains' || operator === 'startswith') return text;
  const parse = (one: string): unknown =>
    (field.relation && readExactKey(one)) || field.type.parse(one, { ...field.context, locale });
  return operator === 'in' ? splitValues(text).map(parse) : parse(text);
}

/** `actors=7` keeps the rows that are related to the record whose key is 7, and `actors__isnull=1` those with none. */
function relatedCondition(relation: Relation, operator: Operator, text: string): Where | null {
  if (operator === 'isnull') return parseYesNo(text) ? null : {};
  if (operator !== 'eq') throw new ValueError(msg('A relationship is filtered by a key, or with “isnull”.'));
  const { target } = relation;
  const key = target.decodeKey(text);
  if (!key || key.byRowId) throw new ValueError(msg('This is not a key of {model}.', { model: target.pluralLabel }));
  return Object.fromEntries(target.key.map((field, at) => [field.name, new Exact(key.values[at] ?? null)]));
}

export function canFilterBy(relation: Relation): boolean {
  return !relation.variants && relation.target.key.length > 0 && accessTo(relation.owner).canFollow(relation);
}

async function customFilter(mapping: Mapping, parameter: string, text: string): Promise<ListFilter> {
  const available = await mapping.manager.getAvailableFilters();
  const custom = available.find(({ name }) => name === parameter || filterParameter(name, 'eq') === parameter);
  if (!custom?.condition) {
    const [, name = '', operator = ''] = /^(.+)__(\w*)$/s.exec(parameter) ?? [];
    const known = [...accessTo(mapping).visible, ...available].map((one) => one.name);
    const advice = known.includes(name) ? suggest(operator, OPERATORS) : suggest(parameter, [...known, ...RESERVED]);
    throw new ValueError(msg('There is no such filter. {advice}', { advice }));
  }
  const options = custom.options.map((option) => String(option.value));
  if (custom.source === 'choice' && !options.includes(text)) {
    throw new ValueError(msg('Choose one of: {options}.', { options: options.join(', ') }));
  }
  const value = custom.source === 'bool' ? String(parseYesNo(text)) : text;
  return {
    parameter,
    given: text,
    text: value,
    label: custom.label,
    operator: 'eq',
    operand: value,
    where: custom.condition(value),
    custom,
  };
}

export async function parseFilter(
  mapping: Mapping,
  parameter: string,
  text: string,
  locale: Locale,
): Promise<ListFilter> {
  const exists = (name: string): boolean => mapping.byName.has(name) || mapping.relations.has(name);
  const [, stem = '', suffix] = /^(.+)__([a-z]+)$/s.exec(parameter) ?? [];
  const given = exists(stem) ? OPERATORS.find((operator) => operator === suffix) : undefined;
  const name = given ? stem : parameter;
  const operator = given ?? 'eq';

  if (mapping.byName.has(name)) {
    const field = accessTo(mapping).field(name);
    const operand = parseOperand(field, operator, text, locale);
    const where = { [name]: { [operator]: operand } };
    return { parameter, given: text, text, label: field.label, operator, operand, where, field };
  }
  const relation = mapping.relations.get(name);
  if (!relation || !canFilterBy(relation)) return customFilter(mapping, parameter, text);
  const condition = relatedCondition(relation, operator, text);
  const operand = operator === 'isnull' ? condition === null : condition;
  return {
    parameter,
    given: text,
    text,
    label: relation.label,
    operator,
    operand,
    where: { [name]: condition },
    relation,
  };
}
