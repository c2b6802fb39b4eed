/** Resolves as `promise` does, or rejects as soon as `signal` is aborted. */
export async function abortable<T>(
  promise: Promise<T>,
  signal: AbortSignal | undefined,
): Promise<T> {
  if (!signal) return await promise;
  signal.throwIfAborted();
  const aborted = Promise.withResolvers<never>();
  const abort = (): void => aborted.reject(signal.reason);
  signal.addEventListener("abort", abort);
  try {
    return await Promise.race([promise, aborted.promise]);
  } finally {
    signal.removeEventListener("abort", abort);
  }
}

/** Runs async tasks one at a time, in the order of the calls. With none before it, a task starts at once. */
export class TaskQueue {
  #last: Promise<unknown> | undefined;

  get busy(): boolean {
    return this.#last !== undefined;
  }

  async run<T>(signal: AbortSignal | undefined, task: () => Promise<T>): Promise<T> {
    const before = this.#last;
    const { promise: mine, resolve } = Promise.withResolvers<void>();
    this.#last = mine;
    const leave = (): void => {
      if (this.#last === mine) this.#last = undefined;
      resolve();
    };
    try {
      if (before) await abortable(before, signal);
    } catch (error) {
      before!.then(leave);
      throw error;
    }
    try {
      return await task();
    } finally {
      leave();
    }
  }
}
