// Waits for the GPU that end, in a blocking form and in one that leaves the event loop free.
import { DriverError } from "./errors.ts";

/** How long an async wait blocks before it turns to timers, which cost a millisecond each. */
const BRIEF_NANOSECONDS: bigint = 500_000n;
const LONGEST_PAUSE: number = 4;

/** Asks `done`, which may block for the nanoseconds it is given, until `timeout` ms have passed. */
export async function pollUntil(
  done: (nanoseconds: bigint) => boolean,
  timeout: number,
): Promise<boolean> {
  if (done(BRIEF_NANOSECONDS)) return true;
  const start = performance.now();
  for (let waited = 0; waited < timeout; waited = performance.now() - start) {
    await new Promise((resolve) => setTimeout(resolve, Math.min(waited / 8, LONGEST_PAUSE)));
    if (done(0n)) return true;
  }
  return false;
}

export function timeoutError(call: string, code: number, timeout: number): DriverError {
  return new DriverError(
    `${call} timed out: the GPU did not finish within ${timeout} ms. It may be waiting on a ` +
      "semaphore that nothing signals; if the work is that long, raise the timeout option",
    call,
    code,
  );
}
