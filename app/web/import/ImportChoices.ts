import { createHash } from 'node:crypto';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { FORMAT_NAMES } from '../../transfer/formats.js';
import type { ImportOptions } from '../../transfer/import/ImportReport.js';

/** The mapping's value for a column that is left out. A property stands as `=name`, and the detected one as nothing. */
export const LEAVE_OUT = '-';
/** The value of `match` for the table's own key. */
export const BY_KEY = 'key';

/** What the user has set on the preview. It travels in the form, so the server remembers nothing of it. */
export class ImportChoices {
  readonly entries: [string, string][];

  constructor(fields: Iterable<readonly [string, string]>) {
    const chosen = [...fields].filter(([name, value]) => value !== '' && !name.startsWith('_bread'));
    this.entries = [...new Map(chosen)].sort(([a], [b]) => (a < b ? -1 : 1));
  }

  get(name: string): string {
    return this.entries.find((entry) => entry[0] === name)?.[1] ?? '';
  }

  /** Tells whether the choices are still those that were previewed. */
  get fingerprint(): string {
    return createHash('sha256').update(JSON.stringify(this.entries)).digest('base64url');
  }

  toOptions(mapping: Mapping): ImportOptions {
    const match = this.get('match');
    const delimiter = this.get('delimiter');
    return {
      format: FORMAT_NAMES.find((format) => format === this.get('format')),
      delimiter: delimiter === 'tab' ? '\t' : delimiter || undefined,
      headerLine: Number(this.get('headerLine')) || undefined,
      skipLines: this.get('skipLines').match(/\d+/g)?.map(Number),
      tidy: this.get('tidy') !== '',
      keepMisfits: this.get('keepMisfits') !== '',
      match: match === BY_KEY ? mapping.key.map((field) => field.name) : match ? [match.slice(1)] : [],
      map: new Map(this.#under('map:').map(([heading, value]) => [heading, value.slice(1)])),
      answers: new Map(this.#under('answer:')),
    };
  }

  #under(prefix: string): [string, string][] {
    return this.entries
      .filter(([name]) => name.startsWith(prefix))
      .map(([name, value]) => [name.slice(prefix.length), value]);
  }
}
