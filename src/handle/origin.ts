// What is known about a handle because this thread exported it. Nothing here can be learnt from a
// hardware driver's handle, so it is what makes those checks hold on every driver.
import type { Allocation, ImageShape } from "../image/descriptors.ts";
import { InteropError } from "../base/errors.ts";

/** Throwaway memory from the same exporter, with room for a tiny image or buffer at `offset`. */
export interface Scratch extends Disposable {
  readonly handle: object;
  readonly allocation: Allocation;
  readonly offset: number;
}

export interface MemoryOrigin {
  readonly use: "memory";
  readonly allocation: Allocation;
  /** The image that it was allocated for, if it was for one. */
  readonly image?: ImageShape | undefined;
  /** The size of the buffer that it was allocated for, if it was for one. */
  readonly bufferSize?: number | undefined;
  /** Memory for a driver probe, or `undefined` if the exporter cannot make any. */
  scratch(kind: "image" | "buffer"): Scratch | undefined;
}

export interface SemaphoreOrigin {
  readonly use: "semaphore";
  readonly deviceUUID?: string | undefined;
  readonly driverUUID?: string | undefined;
  readonly ledger: SignalLedger;
  readonly timeline: boolean;
}

export type Origin = MemoryOrigin | SemaphoreOrigin;

/**
 * Whether a binary semaphore has a signal that no wait has taken. That is known for as long as only
 * the safe API can reach the semaphore; a wait without one may never return.
 */
export class SignalLedger {
  #signalled: boolean | undefined;

  constructor(known: boolean) {
    this.#signalled = known ? false : undefined;
  }

  get known(): boolean {
    return this.#signalled !== undefined;
  }

  /** A raw value has been handed out, so others may wait and signal unseen. */
  escape(): void {
    this.#signalled = undefined;
  }

  /** Runs `submit`, which makes a wait or a signal, if that is in turn. */
  record(operation: "wait" | "signal", subject: object, submit: () => void): void {
    const signal = operation === "signal";
    if (this.#signalled === signal) {
      throw new InteropError(
        signal
          ? `Cannot signal ${subject}: nothing has waited for its last signal`
          : `Cannot wait on ${subject}: no signal has been submitted, so the wait would never end`,
      );
    }
    submit();
    if (this.known) this.#signalled = signal;
  }
}
