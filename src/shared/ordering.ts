// Keeps GL's work and Vulkan's in the order in which it was asked for: by semaphores where both
// share them, else by waiting on the host.
import type { GLContext } from "../gl/context.ts";
import { type Barriers, issue, Semaphore } from "../gl/semaphore.ts";
import type { Session } from "../gl/session.ts";
import { flushStagedWork } from "../gl/staged_work.ts";
import type { TextureObject } from "../gl/texture_support.ts";
import { internal, takeOver } from "../resource.ts";
import type { VulkanDevice } from "../vulkan/device.ts";
import type { Batch, Partner, Queue } from "../vulkan/queue.ts";

/** The GL objects that change hands together. */
export interface Cargo extends Barriers {
  readonly textureObjects: readonly TextureObject[];
}

export interface Ordering extends Partner, Disposable {
  /** Both are called with the context entered. */
  toGL(cargo: Cargo): void;
  toVulkan(cargo: Cargo): void;
}

const SUBJECT: string = "the hand-off between Vulkan and GL";

/** Each API is waited for only when the other next needs it, so a run of calls on one does not stall. */
export class HostOrdering implements Ordering {
  readonly #session: Session;
  readonly #queue: Queue;
  /** How many hand-backs there have been, and how many of them are known to be done. */
  #returns: number = 0;
  #finished: number = 0;

  constructor(gl: GLContext, vulkan: VulkanDevice) {
    this.#session = gl[internal];
    this.#queue = vulkan[internal].queue;
  }

  toGL(): void {
    this.#queue.finish();
  }

  toVulkan(cargo: Cargo): void {
    this.#returns++;
    flushStagedWork(this.#session, cargo.textureObjects);
    this.#session.gl.glFlush();
  }

  join(): void {
    if (this.#finished === this.#returns) return;
    this.#session.enter();
    this.#session.finish();
    this.#finished = this.#returns;
  }

  submitted(): void {}

  async idle(): Promise<void> {
    const returns = this.#returns;
    if (this.#finished === returns) return;
    this.#session.enter();
    await this.#session.finishAsync();
    this.#finished = Math.max(this.#finished, returns);
  }

  [Symbol.dispose](): void {}
}

/**
 * Every Vulkan submission signals `ready`, and waits on `done` if GL has signalled it. So a write,
 * a `withGL` and a read take two submissions, and the host waits only for the read.
 */
export class SemaphoreOrdering implements Ordering {
  readonly #session: Session;
  readonly #queue: Queue;
  readonly #ready: Pair;
  readonly #done: Pair;
  readonly #free: () => void;

  constructor(gl: GLContext, vulkan: VulkanDevice) {
    using stack = new DisposableStack();
    this.#session = gl[internal];
    this.#queue = vulkan[internal].queue;
    this.#ready = pair(stack, gl, vulkan);
    this.#done = pair(stack, gl, vulkan);
    this.#free = takeOver(stack);
  }

  toGL(cargo: Cargo): void {
    if (!this.#ready.signalled) this.#queue.submit();
    this.#session.mayHang ||= this.#queue.mayHang;
    this.#ready.signalled = false;
    issue(this.#ready.gl[internal], "wait", cargo, SUBJECT);
  }

  toVulkan(cargo: Cargo): void {
    // A binary semaphore holds one signal.
    if (this.#done.signalled) this.#queue.submit();
    issue(this.#done.gl[internal], "signal", cargo, SUBJECT);
    this.#done.signalled = true;
  }

  join(batch: Batch): void {
    if (this.#done.signalled) batch.wait(this.#done.vulkan);
    if (this.#ready.signalled) batch.wait(this.#ready.vulkan);
    batch.signal(this.#ready.vulkan);
  }

  submitted(): void {
    this.#done.signalled = false;
    this.#ready.signalled = true;
  }

  async idle(): Promise<void> {
    if (!this.#done.signalled) return;
    this.#session.enter();
    await this.#session.finishAsync();
  }

  [Symbol.dispose](): void {
    this.#free();
  }
}

/** One semaphore, as each API has it. */
interface Pair {
  readonly vulkan: bigint;
  readonly gl: Semaphore;
  signalled: boolean;
}

function pair(stack: DisposableStack, gl: GLContext, vulkan: VulkanDevice): Pair {
  const exported = stack.use(vulkan.createSemaphore());
  using handle = exported.export();
  return { vulkan: exported.handle, gl: stack.use(Semaphore.import(gl, handle)), signalled: false };
}
