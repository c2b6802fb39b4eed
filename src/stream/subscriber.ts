// One receiver, as its sender sees it.
import { InteropError } from "../base/errors.ts";
import type { VulkanDevice } from "../vulkan/device.ts";
import type { VulkanSemaphore } from "../vulkan/semaphore.ts";
import type { Channel } from "../socket/channel.ts";
import type { Published } from "./published.ts";
import type { Ring, Slot } from "./ring.ts";
import { MAX_HELD, type Message, type MessageOf, ProtocolError } from "./wire.ts";
import { post } from "./wire_channel.ts";

/** What one receiver has of one slot. */
interface Share {
  readonly semaphore: VulkanSemaphore | undefined;
  /** Whether the semaphore has a signal that the receiver has not been told to take. */
  signalled: boolean;
  announced: boolean;
}

export class Subscriber {
  readonly channel: Channel;
  /** Absent until it has said hello. */
  terms: { readonly lossless: boolean; readonly semaphores: boolean } | undefined;
  readonly #vulkan: VulkanDevice;
  readonly #ring: Ring;
  readonly #shares: Map<Slot, Share> = new Map();
  readonly #held: Map<number, Slot> = new Map();
  #requested: boolean = false;
  #lastIndex: number = -1;

  constructor(channel: Channel, vulkan: VulkanDevice, ring: Ring) {
    this.channel = channel;
    this.#vulkan = vulkan;
    this.#ring = ring;
  }

  /** Whether the sender must wait for it before the next frame. */
  get behind(): boolean {
    return this.terms?.lossless === true && this.#held.size >= MAX_HELD;
  }

  knows(slot: Slot): boolean {
    return this.#shares.has(slot);
  }

  /** Whether it has not been sent `frame` yet. */
  lacks(frame: Published): boolean {
    return frame.index > this.#lastIndex;
  }

  /** Takes any message but the first. */
  handle(message: Message): void {
    if (message.type === "request") {
      this.#requested = true;
      return;
    }
    const slot = message.type === "release" && this.#held.get(message.slot);
    if (!slot) throw new ProtocolError(`its ${message.type} message is out of turn`);
    this.#held.delete(slot.id);
    slot.lent = false;
    this.#ring.release(slot);
  }

  /** Signals its semaphore for `slot`, after the drawing so far. */
  signal(slot: Slot): void {
    const share = this.terms && this.#share(slot);
    if (!share?.semaphore) return;
    // The signal of a frame that it skipped is still there.
    if (share.signalled) share.semaphore.wait();
    share.semaphore.signal();
    share.signalled = true;
  }

  /** Sends `frame` if it is new to the receiver, and wanted. The last of a stream always is. */
  offer(frame: Published | undefined, last: boolean = false): void {
    const slot = frame?.slotOf(this);
    if (!frame || !slot || !this.terms || this.#held.size >= MAX_HELD) return;
    if (!this.terms.lossless && !this.#requested && !last) return;
    const { index, microseconds } = frame;
    const share = this.#share(slot, last);
    if (!share.announced) this.#announce(slot, share);
    post(this.channel, {
      type: "frame",
      slot: slot.id,
      signalled: share.signalled,
      index,
      microseconds,
    });
    share.signalled = this.#requested = false;
    this.#lastIndex = index;
    this.#held.set(slot.id, slot);
    slot.holds++;
    slot.lent = true;
    frame.forget(this);
  }

  /** Forgets a slot that the ring has dropped. */
  drop(slot: Slot): void {
    const share = this.#shares.get(slot);
    this.#shares.delete(slot);
    share?.semaphore?.dispose();
    if (share?.announced) post(this.channel, { type: "drop", slot: slot.id });
  }

  close(reason?: MessageOf<"end">["reason"]): void {
    using stack = new DisposableStack();
    stack.defer(() => {
      for (const slot of this.#held.values()) {
        // A receiver that is sent away may still be reading.
        slot.lent = reason !== undefined;
        slot.retired ||= slot.lent;
        this.#ring.release(slot);
      }
      if (this.terms) this.#ring.trim();
    });
    for (const { semaphore } of this.#shares.values()) stack.use(semaphore);
    stack.use(this.channel);
    try {
      if (reason) post(this.channel, { type: "end", reason });
    } catch (error) {
      if (!(error instanceof InteropError)) throw error;
    }
  }

  /** At the end of a stream the device may be going, and its semaphores with it. */
  #share(slot: Slot, last: boolean = false): Share {
    let share = this.#shares.get(slot);
    if (!share || (share.semaphore?.disposed && !share.announced)) {
      const semaphore = this.terms!.semaphores && !last
        ? this.#vulkan.createSemaphore()
        : undefined;
      this.#shares.set(slot, share = { semaphore, signalled: false, announced: false });
    }
    return share;
  }

  #announce({ id, image, memory }: Slot, share: Share): void {
    const { width, height, format, tiling } = image.shape;
    const { size, dedicated = false, memoryTypeIndex = 0 } = image.vulkan.allocation;
    using semaphore = share.semaphore?.export();
    const message = {
      type: "image",
      slot: id,
      width,
      height,
      format,
      tiling,
      size,
      memoryType: memoryTypeIndex,
      dedicated,
      semaphore: Boolean(semaphore),
    } as const;
    post(this.channel, message, semaphore ? [memory, semaphore] : [memory]);
    share.announced = true;
  }
}
