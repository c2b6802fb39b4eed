// Waits between async calls. One that is aborted leaves nothing behind.

/** Calls that wait for something, in the order in which they began. */
export class Waiters {
  readonly #waiting: Set<() => void> = new Set();

  /** Resolves when it is woken, or rejects as soon as `signal` is aborted. */
  wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = (): void => {
        this.#waiting.delete(wake);
        reject(signal!.reason);
      };
      const wake = (): void => {
        this.#waiting.delete(wake);
        signal?.removeEventListener("abort", abort);
        resolve();
      };
      this.#waiting.add(wake);
      signal?.addEventListener("abort", abort, { once: true });
    });
  }

  /** Wakes the one that has waited longest, and returns whether there was one. */
  wakeFirst(): boolean {
    const [first] = this.#waiting;
    first?.();
    return first !== undefined;
  }

  wakeAll(): void {
    while (this.wakeFirst());
  }
}

/** Runs async tasks one at a time, in the order of the calls. With none before it, a task starts at once. */
export class TaskQueue {
  #waiters: Waiters | undefined;
  #busy: boolean = false;

  get busy(): boolean {
    return this.#busy;
  }

  async run<T>(signal: AbortSignal | undefined, task: () => Promise<T>): Promise<T> {
    if (this.#busy) await (this.#waiters ??= new Waiters()).wait(signal);
    this.#busy = true;
    try {
      return await task();
    } finally {
      this.#busy = this.#waiters?.wakeFirst() ?? false;
    }
  }
}
