// Keeps GL's work and Vulkan's in the order in which it was asked for: by semaphores where both
// share them, else by waiting on the host.
import type { GLContext } from "../gl/context/context.ts";
import type { GLObject } from "../gl/context/objects.ts";
import { type Barriers, issue, Semaphore } from "../gl/memory/semaphore.ts";
import type { Session } from "../gl/context/session.ts";
import { flushStagedWork } from "../gl/memory/staged_work.ts";
import type { TextureObject } from "../gl/memory/texture_support.ts";
import { internal, takeOver } from "../base/resource.ts";
import type { VulkanDevice } from "../vulkan/device.ts";
import type { Batch } from "../vulkan/batch.ts";
import type { Partner, Queue } from "../vulkan/queue.ts";

/** The GL objects that change hands together. */
export interface GLHandles extends Barriers {
  readonly textureObjects: readonly TextureObject[];
}

export interface Ordering extends Partner, Disposable {
  /** Both are called with the context entered. */
  toGL(handles: GLHandles): void;
  toVulkan(handles: GLHandles): void;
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

  toVulkan(handles: GLHandles): void {
    this.#returns++;
    flushStagedWork(this.#session, handles.textureObjects);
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

/** Where the turn is: with an API, or on its way in a semaphore that no wait has taken yet. */
type Turn = "vulkan" | "ready" | "gl" | "done";

const NOTHING: Barriers = {
  buffers: new Uint32Array(0),
  textures: new Uint32Array(0),
  layouts: new Uint32Array(0),
};

/**
 * Passes one turn round and round: Vulkan signals `ready`, GL waits, GL signals `done`, Vulkan waits.
 * No step is ever left out. A binary semaphore must not be signalled again, or get a second waiter,
 * before its last wait has run, and only the way round shows that it has.
 */
export class SemaphoreOrdering implements Ordering {
  readonly #session: Session;
  readonly #queue: Queue;
  readonly #ready: Pair;
  readonly #done: Pair;
  readonly #free: () => void;
  #turn: Turn = "vulkan";
  /** Vulkan's submissions since GL last took the turn. */
  #submissions: number = 0;
  /**
   * The submission that is to signal `ready`. Programs loop, so it is the one that was the last a
   * round ago. A right guess saves a submission, and a wrong one costs a way round.
   */
  #signaller: number = 0;

  constructor(gl: GLContext, vulkan: VulkanDevice) {
    using stack = new DisposableStack();
    this.#session = gl[internal];
    this.#queue = vulkan[internal].queue;
    this.#ready = pair(stack, gl, vulkan);
    this.#done = pair(stack, gl, vulkan);
    this.#free = takeOver(stack);
  }

  toGL(handles: GLHandles): void {
    const submissions = this.#submissions;
    if (this.#turn !== "ready" || submissions !== this.#signaller) {
      if (this.#turn === "ready") this.#waitInGL(NOTHING);
      if (this.#turn === "gl") this.#signalInGL(NOTHING);
      this.#signalInVulkan();
    }
    this.#waitInGL(handles);
    this.#signaller = submissions;
  }

  toVulkan(handles: GLHandles): void {
    if (this.#turn === "done" || this.#turn === "vulkan") this.#signalInVulkan();
    if (this.#turn === "ready") this.#waitInGL(NOTHING);
    this.#signalInGL(handles);
  }

  join(batch: Batch): void {
    if (this.#turn === "done") batch.wait(this.#done.vulkan);
    if (this.#signalsNext) batch.signal(this.#ready.vulkan);
  }

  submitted(): void {
    if (this.#signalsNext) this.#turn = "ready";
    else if (this.#turn === "done") this.#turn = "vulkan";
    this.#submissions++;
  }

  async idle(): Promise<void> {
    if (this.#turn !== "done") return;
    this.#session.enter();
    await this.#session.finishAsync();
  }

  get #signalsNext(): boolean {
    return this.#submissions + 1 === this.#signaller &&
      (this.#turn === "vulkan" || this.#turn === "done");
  }

  #signalInVulkan(): void {
    this.#signaller = this.#submissions + 1;
    this.#queue.submit();
  }

  #waitInGL(barriers: Barriers): void {
    this.#session.mayHang ||= this.#queue.mayHang;
    issue(this.#ready.gl, "wait", barriers, SUBJECT);
    this.#turn = "gl";
    this.#submissions = 0;
  }

  #signalInGL(barriers: Barriers): void {
    issue(this.#done.gl, "signal", barriers, SUBJECT);
    this.#turn = "done";
  }

  [Symbol.dispose](): void {
    this.#free();
  }
}

/** One semaphore, as each API has it. */
interface Pair {
  readonly vulkan: bigint;
  readonly gl: GLObject;
}

function pair(stack: DisposableStack, gl: GLContext, vulkan: VulkanDevice): Pair {
  const exported = stack.use(vulkan.createSemaphore());
  using handle = exported.export();
  return { vulkan: exported.handle, gl: stack.use(Semaphore.import(gl, handle))[internal] };
}
