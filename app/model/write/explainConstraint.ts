import { sql } from 'kysely';
import type { ConstraintError } from '../../db/errors.js';
import type { Stored } from '../../db/values.js';
import { type Message, msg, verbatim } from '../../messages/Message.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Problem } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { among } from '../read/conditions.js';
import { tableOf, write } from '../read/run.js';
import { REQUIRED } from './validate.js';

export function noSuchRecord(field: Field, target: Mapping): Problem {
  return { property: field.name, message: msg('No record of {model} has this key.', { model: target.pluralLabel }) };
}

function each(fields: Field[], message: Message): Problem[] {
  return fields.length > 0 ? fields.map(({ name }) => ({ property: name, message })) : [{ property: null, message }];
}

/** SQLite does not say which foreign key failed, so each is tried. */
async function brokenReferences(mapping: Mapping, record: BreadModel, values: Map<Field, Stored>): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const constraint of mapping.table.foreignKeys) {
    const fields = constraint.columns.flatMap((name) => mapping.fieldForColumn(name) ?? []);
    const target = mapping.database.mappingOfTable(constraint.table);
    const key = fields.map((field) => (values.has(field) ? values.get(field) : field.storedIn(record)) ?? null);
    const changed = fields.find((field) => values.has(field));
    if (!target || !changed || key.includes(null) || key.length < constraint.columns.length) continue;
    const where = among(
      constraint.foreignColumns.map((name) => sql.id(name)),
      [key],
    );
    const { rows } = await write(mapping, sql`select 1 from ${tableOf(target)} where ${where} limit 1`);
    if (rows.length === 0) problems.push(noSuchRecord(changed, target));
  }
  if (problems.length > 0) return problems;
  if (!stateOf(record).stored) return each([], msg('This record refers to one that is not there.'));
  const referred = [...values.keys()].filter((field) =>
    mapping.dependents.some(({ parentColumns }) => parentColumns.includes(field.column?.name ?? '')),
  );
  return each(referred, msg('Other records refer to this value, so it cannot be changed.'));
}

/** What a refused write did wrong, by property where that can be told. Call it after the rollback. */
export async function explainConstraint(
  mapping: Mapping,
  record: BreadModel,
  values: Map<Field, Stored>,
  error: ConstraintError,
): Promise<Problem[]> {
  const { kind, table, columns, constraint } = error.violation;
  const here = table === undefined || mapping.engine.sameName(table, mapping.table.name);
  const names = columns ?? mapping.table.indexes.find((index) => index.name === constraint)?.columns ?? [];
  const fields = here ? names.flatMap((name) => mapping.fieldForColumn(name) ?? []) : [];
  if (kind === 'foreignKey') return brokenReferences(mapping, record, values);
  if (kind === 'unique' && here) {
    const together = names.length > 1 || fields.length === 0;
    return each(
      fields,
      together ? msg('Another record has these values already.') : msg('Another record has this value already.'),
    );
  }
  if (kind === 'notNull' && fields.length > 0) return each(fields, REQUIRED);
  if (kind !== 'check') return each(fields, verbatim(error.message));

  const rule = mapping.table.checks.find((check) => check.name === constraint)?.expression ?? constraint ?? '';
  const words = new Set(
    [...rule.toLowerCase().matchAll(/"([^"]+)"|\[([^\]]+)\]|'[^']*'|([\p{L}\d_]+)/gu)].map(
      (match) => match[1] ?? match[2] ?? match[3],
    ),
  );
  const named = mapping.fields.filter((field) => field.column && words.has(field.column.name.toLowerCase()));
  const written = fields.length > 0 ? fields : named.filter((field) => values.has(field));
  return each(written.length > 0 ? written : named, msg('This breaks a rule of the table: {rule}', { rule }));
}
