/** Gives turns in the order they were asked for, to one caller at a time unless it has room for more. */
export class Mutex {
  #taken = 0;
  readonly #waiting = new Set<() => void>();

  constructor(readonly room = 1) {}

  get held(): boolean {
    return this.#taken >= this.room;
  }

  /** Resolves to false if the turn has not come after `timeout` milliseconds. */
  acquire(timeout?: number): Promise<boolean> {
    if (!this.held) {
      this.#taken++;
      return Promise.resolve(true);
    }
    return new Promise((resolve) => {
      const giveUp = (): void => {
        this.#waiting.delete(take);
        resolve(false);
      };
      const timer = timeout === undefined ? undefined : setTimeout(giveUp, timeout);
      const take = (): void => {
        clearTimeout(timer);
        resolve(true);
      };
      this.#waiting.add(take);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (!next) {
      this.#taken--;
      return;
    }
    this.#waiting.delete(next);
    next();
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }
}
