import { ConstraintError } from '../../db/errors.js';
import type { BreadModel } from '../BreadModel.js';
import { ValidationError } from '../errors.js';
import type { Mapping } from '../mapping/Mapping.js';
import { restoreOnRollback } from './changes.js';
import { explainConstraint } from './explainConstraint.js';
import type { FieldValues } from './validate.js';

/** Runs a write in a transaction or savepoint, and words what the database refuses of the values that `work` notes. */
export async function guarded(
  mapping: Mapping,
  record: BreadModel,
  work: (values: FieldValues) => Promise<void>,
): Promise<void> {
  const values: FieldValues = new Map();
  try {
    await mapping.database.transaction(() => {
      restoreOnRollback(mapping, record);
      return work(values);
    });
  } catch (error) {
    if (error instanceof ConstraintError) {
      const problems = await explainConstraint(mapping, record, values, error);
      throw Object.assign(new ValidationError(problems, { cause: error }), { record });
    }
    if (error instanceof ValidationError) error.record ??= record;
    throw error;
  }
}
