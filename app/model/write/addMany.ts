import { ConstraintError } from '../../db/errors.js';
import { accessTo } from '../Access.js';
import { BreadModel } from '../BreadModel.js';
import { ValidationError } from '../errors.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isParent } from '../mapping/Relation.js';
import { addRecord, holdsRelated } from './addRecord.js';
import { isEnforced } from './checkReferences.js';
import { toAssignments, valuesToInsert } from './insertRecord.js';
import { newRecord } from './newRecord.js';
import type { Samples } from './validate.js';
import { type Assignments, ignoredError, insertRows } from './writeRows.js';

const ROWS_PER_STATEMENT = 250;

/** Whether each row has to be read back, for a hook, for a rule or for its caller. */
function needsRecords(mapping: Mapping, rows: readonly object[]): boolean {
  const { manager, relations } = mapping;
  if (mapping.table.redirectsInserts) return true;
  if (rows.some((row) => row instanceof BreadModel || holdsRelated(mapping, row))) return true;
  if (manager.overrides('beforeInsert') || manager.overrides('afterInsert') || accessTo(mapping).rows) return true;
  return [...relations.values()].some((relation) => isParent(relation) && !isEnforced(relation));
}

async function insertInRuns(mapping: Mapping, rows: readonly object[], trusted: ReadonlySet<Field>): Promise<void> {
  const samples: Samples = new Map();
  const most = Math.min(ROWS_PER_STATEMENT, Math.floor(mapping.engine.maxParameters / mapping.fields.length));
  let run: Assignments[] = [];
  let columns = '';
  const flush = async (): Promise<void> => {
    if (run.length > 0 && (await insertRows(mapping, run)).length < run.length) throw ignoredError();
    run = [];
  };
  for (const row of rows) {
    const record = newRecord(mapping, row);
    const values = await valuesToInsert(mapping, record, trusted, samples);
    const given = [...values.keys()].map((field) => field.index).join();
    if (given !== columns || given === '' || run.length >= most) await flush();
    columns = given;
    run.push(toAssignments(record, values));
  }
  await flush();
}

/** With `keepKeys`, rows may give their keys even where those are not declared `insert`. */
export async function addMany(mapping: Mapping, rows: readonly object[], keepKeys: boolean): Promise<void> {
  const { database } = mapping;
  accessTo(mapping).require('add');
  const trusted = keepKeys ? mapping.key : [];
  await database.transaction(async () => {
    try {
      if (!needsRecords(mapping, rows))
        return await database.transaction(() => insertInRuns(mapping, rows, new Set(trusted)));
    } catch (error) {
      // One at a time, the row that is at fault can be named.
      if (!(error instanceof ConstraintError || error instanceof ValidationError)) throw error;
    }
    for (const [index, row] of rows.entries()) {
      try {
        await addRecord(mapping, newRecord(mapping, row), trusted);
      } catch (error) {
        if (error instanceof ValidationError) error.index = index;
        throw error;
      }
    }
  });
}
