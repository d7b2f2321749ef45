import type { Stored } from '../db/values.js';
import type { RowKey } from './keys.js';
import type { Mapping } from './mapping/Mapping.js';
import type { User } from './Policy.js';

/** Every column of a table by its name, declared or not, and the engine's row number if the table has one. */
export type StoredRow = ReadonlyMap<string, Stored>;

/** An insert has no `before`, and a delete no `after`. */
export interface Write {
  mapping: Mapping;
  /** The row's key after the write, or before a delete. */
  key: RowKey;
  before: StoredRow | null;
  after: StoredRow | null;
  /** The columns that the caller of an update set, as against those that a hook or a trigger did. */
  asked?: ReadonlySet<string> | undefined;
}

/** Told of every write inside its transaction, the database's own cascades included, children before their parents. */
export interface WriteObserver {
  written(writes: Write[], user: User | null): Promise<void>;
}
