import { AsyncLocalStorage } from 'node:async_hooks';

interface Frame {
  owner: object;
  value: unknown;
  outer: Frame | undefined;
}

// Every AsyncLocalStorage taxes every promise for the life of the process, so all values share one.
const storage = new AsyncLocalStorage<Frame>();

/** A value that follows a callback through its awaits, and that concurrent callbacks do not see. */
export class ContextValue<T> {
  get(): T | undefined {
    let frame = storage.getStore();
    while (frame && frame.owner !== this) frame = frame.outer;
    return frame?.value as T | undefined;
  }

  run<R>(value: T | undefined, work: () => R): R {
    return storage.run({ owner: this, value, outer: storage.getStore() }, work);
  }
}
