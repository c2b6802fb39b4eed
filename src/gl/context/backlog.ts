// The work that GL has been given and may not have done. Many GL calls wait for it with no time
// limit. The library makes them all through here, where a fence is waited for first, with one.

import { GL } from "../../../ffi/generated/gl_constants.ts";
import type { NativeFunction } from "../../../ffi/loader.ts";
import { pollUntil, timeoutError } from "../../base/waiting.ts";
import type { BoundGL } from "./bound_gl.ts";
import { glError } from "./gl_error.ts";

/** What the backlog needs of its context. */
interface Context {
  readonly direct: BoundGL;
  readonly title: string;
  /** Whether other code may have given it work. */
  readonly exposed: boolean;
  enter(): void;
  takeError(): number;
  free(remove: () => void): void;
}

interface Effect {
  readonly calls: RegExp;
  /** Whether it waits for earlier work: in every driver, or in those that use the CPU for it. */
  readonly waits?: "always" | "on host" | undefined;
  /** How much it adds to what the driver has queued. */
  readonly weight: number;
}

const SUBMISSION: number = 16;

const EFFECTS: readonly Effect[] = [
  {
    calls: /^gl(ReadPixels|Get(Compressed)?Tex(ture)?(Sub)?Image|MapBufferRange)/,
    waits: "always",
    weight: 0,
  },
  {
    calls: /^gl((Compressed)?TexSubImage|Copy\w+SubData|BufferData|GenerateMipmap|Blit|Dispatch)/,
    waits: "on host",
    weight: 1,
  },
  { calls: /^gl(Draw(Arrays|Elements)|Clear(Buffer|Tex|$))/, weight: 1 },
  { calls: /^gl(Flush$|(Wait|Signal)Semaphore)/, weight: SUBMISSION },
];

/**
 * A driver blocks once its queue is full, which ANGLE's is at 50 submissions. So a fence follows
 * this much work, and the fence before it is then waited for.
 */
const WINDOW: number = 8 * SUBMISSION;

export class Backlog {
  /** Whether GL waits on a semaphore that may never be signalled, or that an upload would overtake. */
  mayHang: boolean = false;
  /** Whether uploads and copies are done by the CPU, after a wait for earlier work. */
  copiesOnHost: boolean = false;
  /** How many fences in a row show that work is done. The quirk signalsFencesEarly needs two. */
  fencesToFinish: number = 1;
  readonly #context: Context;
  readonly #timeout: number;
  readonly #nanoseconds: bigint;
  /** The weight of all work so far, of that before the fence, and of that which is known to be done. */
  #given: number = 0;
  #fenced: number = 0;
  #done: number = 0;
  #fence: Deno.PointerValue = null;
  readonly #asyncFences: Set<Deno.PointerObject> = new Set();
  #stalled: boolean = false;
  #patient: boolean = true;
  #shortcut: (() => boolean) | undefined;
  #shortcutAt: number = 0;

  constructor(context: Context, timeout: number) {
    this.#context = context;
    this.#timeout = timeout;
    this.#nanoseconds = BigInt(timeout) * 1_000_000n;
  }

  /** Whether the last wait timed out. */
  get stalled(): boolean {
    return this.#stalled;
  }

  /** Stands for all work up to the next call, in {@link Backlog.beforeReading}. */
  get mark(): number {
    return this.#given + 1;
  }

  /** `call`, behind the wait that it needs. */
  guard(name: string, call: NativeFunction): NativeFunction {
    const effect = EFFECTS.find(({ calls }) => calls.test(name));
    if (!effect) return call;
    const { waits, weight } = effect;
    return (...values) => {
      const blocks = waits === "always" || (waits && (this.copiesOnHost || this.mayHang));
      if (blocks || this.#stalled) this.#unblock();
      else if (this.#given - Math.max(this.#fenced, this.#done) >= WINDOW) this.#slide();
      this.#given += weight;
      return call(...values);
    };
  }

  /** Once `wait` has returned true, no work so far can hold up a call. */
  endsWith(wait: () => boolean): void {
    this.#shortcut = wait;
    this.#shortcutAt = this.#given;
  }

  #unblock(): void {
    const known = this.#given === this.#shortcutAt && !this.#stalled && !this.#context.exposed;
    if (this.mayHang || !known || !this.#shortcut?.()) this.settle();
    else this.#done = this.#given;
  }

  /** Call before a shader reads what was last changed at `mark`. */
  beforeReading(mark: number): void {
    if (this.copiesOnHost && (mark > this.#done || this.#context.exposed)) this.settle();
  }

  /** Waits for all work, unless there is known to be none. */
  settle(): void {
    if (this.#done < this.#given || this.#stalled || this.#context.exposed) this.finish();
  }

  /** Waits for all work. */
  finish(): void {
    // Each new fence would be one more submission to a queue that is stuck.
    if (this.#stalled) this.#awaitFence();
    for (let fences = 0; fences < this.fencesToFinish; fences++) {
      this.#placeFence();
      this.#awaitFence();
    }
    this.mayHang = false;
  }

  async finishAsync(): Promise<void> {
    const context = this.#context;
    const wait = async (done: (nanoseconds: bigint) => boolean): Promise<void> => {
      if (await pollUntil((time) => (context.enter(), done(time)), this.#timeout)) return;
      if (!this.#fence) this.#placeFence();
      throw this.#timedOut();
    };
    if (this.#stalled) await wait((time) => this.#passed(time));
    const given = this.#given;
    for (let fences = 0; fences < this.fencesToFinish; fences++) {
      context.enter();
      const fence = this.#newFence();
      this.#asyncFences.add(fence);
      try {
        await wait((time) => this.#reached(fence, time));
      } finally {
        context.free(() => {
          if (this.#asyncFences.delete(fence)) context.direct.glDeleteSync(fence);
        });
      }
    }
    this.#done = Math.max(this.#done, given);
  }

  /** Runs `action`, in which a GPU that has timed out before is only asked, not waited for. */
  impatiently(action: () => void): void {
    const before = this.#patient;
    this.#patient = false;
    try {
      action();
    } finally {
      this.#patient = before;
    }
  }

  /** Waits for all work, and frees the fences. */
  close(): void {
    this.settle();
    this.#dropFence();
    for (const fence of this.#asyncFences) this.#context.direct.glDeleteSync(fence);
    this.#asyncFences.clear();
  }

  #slide(): void {
    this.#awaitFence();
    this.#placeFence();
  }

  #newFence(): Deno.PointerObject {
    const context = this.#context;
    const fence = context.direct.glFenceSync(GL.SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!fence) throw glError("glFenceSync", context.takeError(), context.title);
    return fence;
  }

  #placeFence(): void {
    this.#dropFence();
    this.#fence = this.#newFence();
    this.#fenced = this.#given;
  }

  #dropFence(): void {
    if (this.#fence) this.#context.direct.glDeleteSync(this.#fence);
    this.#fence = null;
  }

  #awaitFence(): void {
    if (!this.#passed(this.#patient || !this.#stalled ? this.#nanoseconds : 0n)) {
      throw this.#timedOut();
    }
  }

  /** Whether the fence, if there is one, is reached within the time given. */
  #passed(nanoseconds: bigint): boolean {
    if (this.#fence) {
      if (!this.#reached(this.#fence, nanoseconds)) return false;
      this.#done = Math.max(this.#done, this.#fenced);
      this.#dropFence();
    }
    this.#stalled = false;
    return true;
  }

  #reached(fence: Deno.PointerObject, nanoseconds: bigint): boolean {
    const context = this.#context;
    const status = context.direct.glClientWaitSync(fence, GL.SYNC_FLUSH_COMMANDS_BIT, nanoseconds);
    if (status === GL.WAIT_FAILED) {
      throw glError("glClientWaitSync", context.takeError(), context.title);
    }
    return status !== GL.TIMEOUT_EXPIRED;
  }

  #timedOut(): Error {
    this.#stalled = true;
    return timeoutError("glClientWaitSync", GL.TIMEOUT_EXPIRED, this.#timeout);
  }
}
