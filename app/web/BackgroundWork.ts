import { setTimeout } from 'node:timers/promises';

/** Milliseconds. Less than the 30 s after which process managers commonly kill. */
export const CLOSE_TIMEOUT = 20_000;

/** Work that goes on after its request has been answered, and that a closing server waits for. */
export class BackgroundWork {
  readonly #running = new Set<Promise<void>>();
  #timeUp: Promise<void> | undefined;

  track(work: Promise<void>): Promise<void> {
    const tracked = work.finally(() => this.#running.delete(tracked));
    this.#running.add(tracked);
    return tracked;
  }

  /** Starts the clock, so that requests and the work that they leave share one time limit. */
  startClosing(): Promise<void> {
    this.#timeUp ??= setTimeout(CLOSE_TIMEOUT, undefined, { ref: false });
    return this.#timeUp;
  }

  async finish(): Promise<void> {
    await Promise.race([Promise.allSettled(this.#running), this.startClosing()]);
  }
}
