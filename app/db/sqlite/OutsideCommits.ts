import type { Statement } from '../Driver.js';
import { quoteName } from '../schema.js';
import type { Handle } from './Handle.js';

/** Tells when another handle or program has committed, to the main database or to an attached one. */
export class OutsideCommits {
  #pragmas: Statement[] | undefined;

  constructor(readonly handle: Handle) {}

  /** A token that changes with each such commit. It throws while a database is locked. */
  version(): string {
    this.#pragmas ??= this.#listPragmas();
    let version = '';
    for (const pragma of this.#pragmas) version += `${this.handle.run(pragma, true).rows[0]?.[0]}.`;
    return version;
  }

  #listPragmas(): Statement[] {
    const { rows } = this.handle.run(
      { sql: "select name from pragma_database_list where file <> ''", values: [] },
      true,
    );
    return rows.map(([name]) => ({ sql: `pragma ${quoteName(String(name))}.data_version`, values: [] }));
  }
}
