import { msg } from '../../messages/Message.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { keyText } from './meaning.js';
import type { Plan } from './planImport.js';
import { problemAt, type ReadRow } from './readRow.js';

/** Finds the stored rows that a file's rows are to update. */
export class RowMatcher {
  readonly #places: number[];
  /** The line of each key so far. A key that came twice would silently overwrite its first row. */
  readonly #lines = new Map<string, number>();

  constructor(
    private readonly mapping: Mapping,
    private readonly plan: Plan,
  ) {
    this.#places = plan.match.map((column) => plan.columns.indexOf(column));
  }

  /** The record of each row that has one. A row that cannot be matched gets a problem. */
  async match(rows: readonly ReadRow[]): Promise<Map<ReadRow, AnyRecord>> {
    const { match } = this.plan;
    const found = new Map<ReadRow, AnyRecord>();
    const hasKey = (row: ReadRow): boolean => this.#places.every((at) => (row.values[at] ?? null) !== null);
    const byKey = new Map<string, ReadRow>();
    for (const row of match.length > 0 ? rows.filter(hasKey) : []) {
      const key = this.#text(this.#places.map((at) => row.values[at]));
      const line = this.#lines.get(key);
      if (line === undefined) {
        this.#lines.set(key, row.line);
        byKey.set(key, row);
      } else row.problems.push(problemAt(row, match[0], msg('Line {line} has the same key.', { line })));
    }
    if (byKey.size === 0) return found;

    const wanted = (at = 0): unknown[] => [...new Set([...byKey.values()].map((row) => row.values[at]))];
    const where = Object.fromEntries(match.map(({ field }, at) => [field.name, { in: wanted(this.#places[at]) }]));
    for (const record of await this.mapping.manager.getList({ where })) {
      const row = byKey.get(this.#text(match.map(({ field }) => field.load(field.storedIn(record)))));
      if (!row || row.problems.length > 0) continue;
      if (found.has(row))
        row.problems.push(problemAt(row, match[0], msg('More than one stored row matches this one.')));
      found.set(row, record);
    }
    return found;
  }

  #text(values: readonly unknown[]): string {
    const parts = this.plan.match.map(({ field }, at) => keyText(field, values[at]));
    return parts.length === 1 ? String(parts[0]) : JSON.stringify(parts);
  }
}
