import { setImmediate } from 'node:timers/promises';
import { type Message, msg } from '../../messages/Message.js';
import { ForbiddenError, goneError, ValidationError } from '../../model/errors.js';
import type { RowKey } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { addMany } from '../../model/write/addMany.js';
import { changedFields, unwrapExact } from '../../model/write/changes.js';
import { insertRecord } from '../../model/write/insertRecord.js';
import { newRecord } from '../../model/write/newRecord.js';
import { ValueError } from '../../types/PropertyType.js';
import type { FileRow } from '../Cell.js';
import { LIMITS } from '../limits.js';
import type { ImportProblem, ImportReport, Outcome } from './ImportReport.js';
import { keyText } from './meaning.js';
import type { Plan } from './planImport.js';
import { RowMatcher } from './RowMatcher.js';
import { problemAt, type ReadRow, readRow } from './readRow.js';
import { applyRow, sampleCells, valuesToAdd } from './rowValues.js';

const BATCH_ROWS = 500;
const SAMPLE_ROWS = 8;

/** A row that has been written without a reference, because the row that it refers to was not there yet. */
interface Unlinked {
  row: ReadRow;
  key: RowKey | null;
  outcome: Outcome;
}

/** Writes a file's rows in their order, inside the import's transaction, and goes on past a row that is refused. */
export class RowWriter {
  readonly #counts = { added: 0, updated: 0, unchanged: 0, failed: 0 };
  readonly #matcher: RowMatcher;
  readonly #unlinked: Unlinked[] = [];
  /** Where the plan has a key that the database would otherwise number. */
  readonly #autoKey: number;
  #keysGiven = false;
  #waiting: ReadRow[] = [];

  constructor(
    private readonly mapping: Mapping,
    private readonly plan: Plan,
    private readonly report: ImportReport,
  ) {
    report.counts = this.#counts;
    this.#matcher = new RowMatcher(mapping, plan);
    this.#autoKey = plan.columns.findIndex(({ field }) => field.column?.autoKey);
  }

  async write(rows: readonly FileRow[]): Promise<void> {
    for (let at = 0; at < rows.length && !this.report.cutShort; at += BATCH_ROWS) {
      const batch = await this.#read(rows.slice(at, at + BATCH_ROWS));
      const records = await this.#matcher.match(batch);
      for (const row of batch) {
        const record = records.get(row);
        if (row.problems.length > 0) this.#fail(row.problems);
        else if (record) await this.#update(row, record);
        else if (this.#needsCare(row)) await this.#addAlone(row);
        else this.#waiting.push(row);
      }
      await this.#addWaiting();
      // SQLite answers without ever leaving the event loop, where other requests are waiting.
      await setImmediate();
    }
  }

  async finish(): Promise<void> {
    const { report, plan } = this;
    for (let at = 0; at < this.#unlinked.length && !report.cutShort; at += BATCH_ROWS) {
      const batch = this.#unlinked.slice(at, at + BATCH_ROWS);
      for (const { parents, index } of plan.columns.filter((column) => column.parents?.isOwnTable)) {
        await parents?.prepare(
          batch.map(({ row }) => row.cells[index]),
          at === 0,
        );
      }
      for (const one of batch) await this.#link(one);
      await setImmediate();
    }
    report.problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)).splice(LIMITS.problems);
  }

  /** The commit moves a sequence past the keys that were given, but a row of this file with no key cannot wait. */
  async #passGivenKeys(): Promise<void> {
    const { engine, database, table } = this.mapping;
    const column = this.plan.columns[this.#autoKey]?.field.column;
    if (this.#keysGiven && column) await engine.advanceAutoKey(database.connection.session.ask, table, column);
    this.#keysGiven = false;
  }

  async #read(rows: readonly FileRow[]): Promise<ReadRow[]> {
    const { columns } = this.plan;
    for (const { parents, index } of columns) await parents?.prepare(rows.map((row) => row.cells[index]));
    const referred = columns.flatMap(({ parents }) => (parents?.isOwnTable ? [parents.keyField] : []));
    const coming = new Map(referred.map((field) => [field, new Set<string>()]));
    const isComing = (field: Field, key: string): boolean => coming.get(field)?.has(key) === true;
    return rows.map((cells) => {
      const row = readRow(this.plan, cells, isComing);
      for (const [field, keys] of coming)
        keys.add(keyText(field, row.values[columns.findIndex((one) => one.field === field)]));
      return row;
    });
  }

  #needsCare(row: ReadRow): boolean {
    const givesKey = (row.values[this.#autoKey] ?? null) !== null;
    this.#keysGiven ||= givesKey;
    return row.postponed.length > 0 || (this.#keysGiven && !givesKey);
  }

  async #addWaiting(): Promise<void> {
    const rows = this.#waiting;
    if (rows.length === 0) return;
    this.#waiting = [];
    try {
      await addMany(
        this.mapping,
        rows.map((row) => valuesToAdd(this.plan, row)),
        true,
      );
      for (const row of rows) this.#count(row, 'added');
    } catch (error) {
      if (!(error instanceof ValidationError || error instanceof ForbiddenError)) throw error;
      // That named the first bad row at most, and all of them are wanted.
      for (const row of rows) await this.#insert(row);
    }
  }

  async #addAlone(row: ReadRow): Promise<void> {
    await this.#addWaiting();
    if ((row.values[this.#autoKey] ?? null) === null) await this.#passGivenKeys();
    await this.#insert(row);
  }

  async #insert(row: ReadRow): Promise<void> {
    const { mapping, plan } = this;
    if (this.report.cutShort) return;
    await this.#attempt(row, async () => {
      const record = newRecord(mapping, valuesToAdd(plan, row));
      await insertRecord(mapping, record, new Set(mapping.key));
      this.#count(row, 'added', record);
    });
  }

  async #update(row: ReadRow, record: AnyRecord): Promise<void> {
    const changed = applyRow(this.plan, row, record);
    // The rows above may be what this one now refers to.
    if (changed.length > 0 || this.report.samples.length < SAMPLE_ROWS) await this.#addWaiting();
    await this.#attempt(row, async () => {
      if (changed.length > 0) await this.mapping.manager.update(record);
      this.#count(row, changed.length > 0 ? 'updated' : 'unchanged', record, changed);
    });
  }

  async #link({ row, key, outcome }: Unlinked): Promise<void> {
    const { manager } = this.mapping;
    const problems: ImportProblem[] = [];
    const values: Record<string, unknown> = {};
    for (const column of row.postponed) {
      try {
        values[column.field.name] = column.parents?.find(row.cells[column.index], () => false);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        problems.push(problemAt(row, column, error.reason));
      }
    }
    this.#counts[outcome]--;
    if (problems.length > 0) return this.#fail(problems);
    await this.#attempt(row, async () => {
      const record = key && (await manager.get(key));
      if (!record) throw goneError();
      unwrapExact(this.mapping, Object.assign(record, values));
      const changed = outcome === 'unchanged' && changedFields(this.mapping, record).length > 0;
      await manager.update(record);
      this.#counts[changed ? 'updated' : outcome]++;
    });
  }

  async #attempt(row: ReadRow, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#fail(this.#explain(row, error));
    }
  }

  /** Throws again what is no fault of the row's. */
  #explain(row: FileRow, error: unknown): ImportProblem[] {
    if (error instanceof ForbiddenError) return [problemAt(row, undefined, error.reason)];
    if (!(error instanceof ValidationError)) throw error;
    return error.problems.map(({ property, message }) => {
      const column = this.plan.columns.find(({ field }) => field.name === property);
      const label = column || property === null ? null : (this.mapping.byName.get(property)?.label ?? property);
      const reason: Message = label
        ? msg('{label}, which the file has no column for: {message}', { label, message })
        : message;
      return problemAt(row, column, reason);
    });
  }

  #count(row: ReadRow, outcome: Outcome, record?: AnyRecord, changed: readonly Field[] = []): void {
    const { samples } = this.report;
    this.#counts[outcome]++;
    if (samples.length < SAMPLE_ROWS)
      samples.push({ line: row.line, outcome, cells: sampleCells(this.plan, row, changed) });
    if (record && row.postponed.length > 0) this.#unlinked.push({ row, key: this.mapping.keyOf(record), outcome });
  }

  #fail(problems: ImportProblem[]): void {
    if (this.report.cutShort) return;
    this.#counts.failed++;
    this.report.cutShort = this.report.problems.push(...problems) >= LIMITS.problems;
  }
}
