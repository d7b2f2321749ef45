import type { BreadModel } from './BreadModel.js';
import type { Values } from './queryOptions.js';

function matches(record: BreadModel, values: object): boolean {
  return Object.entries(values).every(([name, value]) => Reflect.get(record, name) === value);
}

/** An array of records that can also be searched, appended to and detached from. None of it runs a query. */
export class RecordList<M extends BreadModel> extends Array<M> {
  #make: ((values: Values<M>) => M) | undefined;

  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  /** @internal */
  static holding<M extends BreadModel>(records: Iterable<M>, make: (values: Values<M>) => M): RecordList<M> {
    const list = new RecordList<M>();
    for (const record of records) list.push(record);
    list.#make = make;
    return list;
  }

  getOneBy(values: Partial<M>): M | null {
    return this.find((record) => matches(record, values)) ?? null;
  }

  getAllBy(values: Partial<M>): M[] {
    return this.filter((record) => matches(record, values));
  }

  /** Adds a new record, which `persist` on the list's owner inserts. */
  appendNew(values: Values<M>): M {
    if (!this.#make) throw new TypeError('This list came from no manager. Push manager.newRecord(values) instead.');
    const record = this.#make(values);
    this.push(record);
    return record;
  }

  detachOneBy(values: Partial<M>): M | null {
    const at = this.findIndex((record) => matches(record, values));
    return at < 0 ? null : (this.splice(at, 1)[0] ?? null);
  }

  detachAllBy(values: Partial<M>): M[] {
    const detached: M[] = [];
    for (const record of this.splice(0)) (matches(record, values) ? detached : this).push(record);
    return detached;
  }

  /** Marks every record, so that `persist` deletes them. */
  setDelete(marked = true): void {
    for (const record of this) record.setDelete(marked);
  }
}
