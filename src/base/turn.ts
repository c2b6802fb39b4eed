// Whose turn it is to use an image or buffer. Both halves of a shared one have the same Turn.

import { InteropError } from "./errors.ts";

/** What a call is about to do, and through which API. */
export type Access = `${"gl" | "vulkan"}-${"read" | "change"}`;

const OUTSIDE: string = "it is Vulkan's outside withGL() or send(). Use it inside the callback";
const INSIDE: string =
  "it is GL's during withGL(). Use the callback's argument, or wait until it returns";
const READING: string = "its readAsync() has not finished";
const MAPPED: string = "it is mapped. Call unmap() first";
const RETURNED: string = "its frame has gone back to the sender";
const FRAME: string = "it is a received frame, which is only lent. Draw it onto another texture";

const READ_ONLY: string = "its dma-buf is read-only. Draw it onto another texture";

/** For each state, the accesses that it refuses, and why. */
// deno-fmt-ignore
const REFUSALS = {
  /** A GL object on imported memory. Its user synchronises by hand. */
  gl: {},
  /** The same, once a semaphore signal has listed it. Its next use shows that it is back. */
  signalled: {},
  readOnly: { "gl-change": READ_ONLY },
  mapped: { "gl-read": MAPPED, "gl-change": MAPPED },
  /** A Vulkan object, or a shared one at rest. */
  vulkan: { "gl-read": OUTSIDE, "gl-change": OUTSIDE },
  reading: { "gl-read": OUTSIDE, "gl-change": OUTSIDE, "vulkan-change": READING },
  /** A shared one during `withGL` or `send`. */
  lent: { "vulkan-read": INSIDE, "vulkan-change": INSIDE },
  /** A stream's image at a receiver: between frames, and as a frame. */
  sender: { "gl-read": RETURNED, "gl-change": RETURNED },
  frame: { "gl-change": FRAME },
} as const satisfies Record<string, Partial<Record<Access, string>>>;

type State = keyof typeof REFUSALS;

/** For each event, the state that follows each state. It leaves any other as it is. */
const EVENTS = {
  signal: { gl: "signalled" },
  use: { signalled: "gl" },
  map: { gl: "mapped", signalled: "mapped" },
  unmap: { mapped: "gl" },
  receive: { gl: "sender" },
  protect: { gl: "readOnly" },
  take: { vulkan: "lent", sender: "frame" },
  giveBack: { lent: "vulkan", frame: "sender" },
} as const satisfies Record<string, Partial<Record<State, State>>>;

export class Turn {
  #state: State;
  #asyncReads: number = 0;

  constructor(api: "gl" | "vulkan") {
    this.#state = api;
  }

  /** Whether GL may have changed it since it last changed hands. */
  get openToGL(): boolean {
    return this.#state === "gl" || this.#state === "lent";
  }

  /** Whether a hand-back is sure to come. */
  get lent(): boolean {
    return this.#state === "lent";
  }

  on(event: keyof typeof EVENTS): void {
    this.#state = (EVENTS[event] as Partial<Record<State, State>>)[this.#state] ?? this.#state;
  }

  /** Throws `InteropError` unless the state allows `access`. */
  require(access: Access, subject: object): void {
    const reason = (REFUSALS[this.#state] as Partial<Record<Access, string>>)[access];
    if (!reason) return;
    const verb = reason === FRAME || reason === READ_ONLY ? "change" : "use";
    throw new InteropError(`Cannot ${verb} ${subject}: ${reason}`);
  }

  /** Keeps a Vulkan object as it is until `wait` is over. */
  async whileReading(wait: () => Promise<void>): Promise<void> {
    this.#asyncReads++;
    this.#state = "reading";
    try {
      await wait();
    } finally {
      if (--this.#asyncReads === 0) this.#state = "vulkan";
    }
  }
}
