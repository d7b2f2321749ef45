import { narrowInteger } from '../db/values.js';
import { RecordState } from './RecordState.js';

type Id = string | number | bigint | boolean | Uint8Array | null;

export let stateOf: (record: BreadModel) => RecordState;

/** One row. A subclass declares a field for each property, and an optional one for each relationship. */
export class BreadModel {
  readonly #state = new RecordState();

  static {
    stateOf = (record) => record.#state;
  }

  /** The model's name in URLs and declarations. */
  static getClassName(): string {
    // biome-ignore lint/complexity/noThisInStatic: each subclass has its own name
    return this.name;
  }

  /** The key's value; a list of values for a composite key; the row number in a table with no key. */
  getId(): Id | Id[] {
    const { mapping, rowId } = this.#state;
    const ids = (mapping?.key.map((field) => field.name) ?? ['id']).map(
      (name): Id => Reflect.get(this as object, name) ?? null,
    );
    if (ids.length === 0) return rowId === null ? null : narrowInteger(rowId);
    return ids.length === 1 ? (ids[0] ?? null) : ids;
  }

  issetId(): boolean {
    return [this.getId()].flat().every((part) => part !== null);
  }

  /** Whether the key is an even integer. */
  isEven(): boolean {
    const id = this.getId();
    return typeof id === 'bigint' ? id % 2n === 0n : typeof id === 'number' && id % 2 === 0;
  }

  /** What the record is called in headings, links and pickers. */
  getTitle(): string {
    return this.#state.mapping?.defaultTitle(this) ?? this.constructor.name;
  }

  /** Marks the record, so that `persist` deletes it. */
  setDelete(marked = true): void {
    this.#state.markedForDeletion = marked;
  }

  getStatus(): 'new' | 'stored' | 'markedForDeletion' | 'deleted' {
    const { deleted, markedForDeletion, stored } = this.#state;
    if (deleted) return 'deleted';
    if (markedForDeletion) return 'markedForDeletion';
    return stored ? 'stored' : 'new';
  }
}

/** A property of this name would hide a method, or is kept for the forms' own fields. */
export function isReservedName(name: string): boolean {
  return name === '' || name === '__proto__' || name.startsWith('_bread') || Object.hasOwn(BreadModel.prototype, name);
}
