import type { Stored } from '../db/values.js';
import type { BreadModel } from './BreadModel.js';
import type { RowKey } from './keys.js';
import type { Field } from './mapping/Field.js';
import type { Mapping } from './mapping/Mapping.js';

/** What is known of a record beside its properties. A write replaces members and never changes them in place. */
export class RecordState {
  mapping: Mapping | null = null;
  /** The row as it was read, by `Field.index`; undefined where it was not read. Null for a record with no row. */
  stored: readonly (Stored | undefined)[] | null = null;
  rowId: bigint | null = null;
  /** Long texts are cut, and BLOBs stand as their size. */
  preview = false;
  /** Fields whose stored value does not fit their type, and stands in the record as it is. */
  misfits: readonly Field[] | null = null;
  /** Fields that are blanked because the user who loaded the record may not see them. */
  masked: ReadonlySet<Field> | null = null;
  /** The values after `afterLoad`, which is then what a change is measured against. */
  baseline: readonly unknown[] | null = null;
  /** The stored values to write for these fields, for as long as the record holds what they load as. */
  exact: ReadonlyMap<Field, Stored> | null = null;
  /** The fields that a new record was given, even if with the class's own default. */
  given: ReadonlySet<Field> | null = null;
  copyOf: RowKey | null = null;
  /** What each loaded relationship held, by name. */
  related: ReadonlyMap<string, readonly BreadModel[]> | null = null;
  markedForDeletion = false;
  deleted = false;

  rememberRelated(name: string, held: readonly BreadModel[]): void {
    this.related = new Map(this.related ?? []).set(name, held);
  }
}
