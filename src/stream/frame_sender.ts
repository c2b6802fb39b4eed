import { callable, flag, instance, integer, oneOf } from "../base/arguments.ts";
import { show } from "../base/errors.ts";
import { descriptionOf } from "../base/fields.ts";
import { STREAM_WORDS } from "../image/foreign_words.ts";
import type { Format } from "../image/formats.ts";
import type { Texture } from "../gl/memory/texture.ts";
import { alive, internal, type Labelled, labelOf, Resource } from "../base/resource.ts";
import { Gpu } from "../shared/gpu.ts";
import { MAX_RECEIVERS, Subscribers } from "./subscribers.ts";
import { type Abortable, soleSignal } from "../socket/channel.ts";
import { takeTurns } from "../socket/poller.ts";
import { Published } from "./published.ts";
import { Ring } from "./ring.ts";
import { type Claim, claimStream, streamName } from "./stream_directory.ts";
import { Subscriber } from "./subscriber.ts";
import { TaskQueue } from "../base/task_queue.ts";
import { identityOf, MAX_SIDE, type MessageOf, STREAM_FORMATS, UNKNOWN_UUID } from "./wire.ts";
import { post } from "./wire_channel.ts";

/** The frames of a stream. */
export interface FrameSenderOptions extends Labelled {
  /** Up to 16,384. */
  readonly width: number;
  /** Up to 16,384. */
  readonly height: number;
  /** Any colour format that is not compressed. */
  readonly format: Format;
  /** Whether to wait for every receiver, and not only for those that ask for it. */
  readonly lossless?: boolean | undefined;
}

/** A plain copy of `options`, with a checked size. */
export function sized<T extends { readonly width: number; readonly height: number }>(
  options: T,
  keys: readonly string[] = ["width", "height", "format", "lossless", "label"],
): T {
  const given = descriptionOf(options, keys, "The options", STREAM_WORDS);
  integer("width", given.width, 1, MAX_SIDE);
  integer("height", given.height, 1, MAX_SIDE);
  return given;
}

/** `performance` is the finer clock, but it misses a suspend or a change of the system's time. */
function wallMicroseconds(): number {
  const coarse = Date.now();
  const fine = performance.timeOrigin + performance.now();
  return Math.round(Math.min(Math.max(fine, coarse), coarse + 0.999) * 1000);
}

/**
 * Sends a named stream of images to up to 16 receivers of the same user and GPU, on Linux. Like any
 * listener, it keeps the process alive until it is disposed.
 *
 * ```ts
 * import { FrameSender, Gpu } from "../../mod.ts";
 *
 * using gpu = Gpu.open();
 * using sender = FrameSender.open(gpu, "dot", { width: 1, height: 1, format: "rgba8unorm" });
 * await sender.send((texture) => texture.write(Uint8Array.of(255, 0, 0, 255)));
 * ```
 */
export class FrameSender extends Resource {
  /** The stream's name. */
  readonly name: string;
  readonly #gpu: Gpu;
  readonly #claim: Claim;
  readonly #ring: Ring;
  readonly #subscribers: Subscribers;
  readonly #sends: TaskQueue = new TaskQueue();
  #newest: Published | undefined;
  /** The frame that is being drawn. */
  #next: Published | undefined;

  private constructor(gpu: Gpu, name: string, options: FrameSenderOptions) {
    const descriptor = {
      width: options.width,
      height: options.height,
      format: oneOf("format", options.format, STREAM_FORMATS),
      label: labelOf(options) ?? name,
    };
    const lossless = flag("lossless", options.lossless);
    const stack = new DisposableStack();
    super("FrameSender", descriptor.label, () => stack.dispose(), [gpu]);
    this.name = name;
    this.#gpu = gpu;
    try {
      this.#claim = claimStream(stack, name, !lossless);
      this.#ring = stack.use(
        new Ring(gpu, descriptor, (slot) => this.#subscribers.each((each) => each.drop(slot))),
      );
      this.#claim.describe(this.#description());
      this.#subscribers = stack.use(
        new Subscribers(this.#claim.listener, {
          subscribe: (channel) => new Subscriber(channel, gpu.vulkan, this.#ring),
          greet: (subscriber, hello) => this.#greet(subscriber, hello, lossless ?? false),
          serve: (subscriber) => this.#serve(subscriber),
          left: (subscriber) =>
            [this.#newest, this.#next].forEach((each) => each?.forget(subscriber)),
        }),
      );
      stack.defer(() => this.#subscribers.each((each) => each.offer(this.#newest, true)));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Starts a stream. `name` has up to 64 bytes and no slash, and no live sender may have it. */
  static open(gpu: Gpu, name: string, options: FrameSenderOptions): FrameSender {
    const given = sized(options);
    return new FrameSender(alive(instance("gpu", gpu, Gpu)), streamName(name), given);
  }

  /** The width of the next frame. */
  get width(): number {
    return this.#ring.descriptor.width;
  }

  /** The height of the next frame. */
  get height(): number {
    return this.#ring.descriptor.height!;
  }

  /** The format of every frame. */
  get format(): Format {
    return this.#ring.descriptor.format;
  }

  /** How many receivers there are. */
  get receivers(): number {
    return alive(this).#subscribers.members.length;
  }

  /** Resolves once there are at least `count` receivers. */
  async waitForReceivers(count: number = 1, options: Abortable = {}): Promise<void> {
    const signal = soleSignal(options);
    integer("count", count, 0, MAX_RECEIVERS);
    while (this.receivers < count) await this.#subscribers.changed(signal);
  }

  /** Changes the size of the frames that are drawn from now on. */
  resize(size: { readonly width: number; readonly height: number }): void {
    const { width, height, format = this.format } = sized(size as FrameSenderOptions);
    if (format !== this.format) {
      throw new TypeError(
        `Cannot resize ${this} to ${show(format)}: a stream keeps its format, ${this.format}`,
      );
    }
    if (width === alive(this).width && height === this.height) return;
    this.#ring.resize(width, height);
    this.#claim.describe(this.#description());
  }

  /**
   * Has `draw` fill the next frame, and resolves with its index once it is published. The texture
   * holds some earlier frame, so draw all of it. `draw` must not be async; it runs once every
   * lossless receiver has room. If it throws, no frame is sent.
   */
  async send(draw: (texture: Texture) => void, options: Abortable = {}): Promise<number> {
    callable("draw", draw);
    const signal = soleSignal(options);
    return await alive(this).#sends.run(signal, async () => {
      alive(this).#subscribers.refresh();
      while (alive(this).#subscribers.members.some((each) => each.behind)) {
        await this.#subscribers.changed(signal);
      }
      const index = await this.#publish(draw);
      await takeTurns();
      return index;
    });
  }

  async #publish(draw: (texture: Texture) => void): Promise<number> {
    const subscribers = this.#subscribers;
    const slot = this.#ring.take(
      this.#ring.descriptor,
      (each) => subscribers.members[0]?.knows(each) ?? true,
    );
    const frame = new Published(
      this.#ring,
      slot,
      (this.#newest?.index ?? -1) + 1,
      wallMicroseconds(),
    );
    let outdated: Published | undefined = this.#next = frame;
    try {
      const { handOff, parcel, gl: texture } = slot.image[internal];
      handOff.during(parcel, draw, texture);
      await handOff.ordering.idle();
      alive(this).#subscribers.each((each) => frame.reserve(each));
      frame.fill();
      subscribers.each((each) => each.signal(frame.slotOf(each)!));
      // Receivers hear of a frame only when it and its signals are complete. So a sender that is
      // killed leaves neither a torn frame nor a wait that never ends.
      await this.#gpu.vulkan.finishAsync();
      [outdated, this.#newest] = [alive(this).#newest, frame];
      subscribers.each((each) => this.#serve(each));
      return frame.index;
    } finally {
      this.#next = undefined;
      outdated?.[Symbol.dispose]();
    }
  }

  /** Offers the newest frame. A receiver that has joined since it was drawn needs an image first. */
  #serve(subscriber: Subscriber): void {
    const frame = this.#newest;
    if (frame && subscriber.lacks(frame) && !frame.slotOf(subscriber)) {
      frame.reserve(subscriber);
      frame.fill();
      if (frame.slotOf(subscriber)) this.#gpu.vulkan.finish();
    }
    subscriber.offer(frame);
  }

  #greet(subscriber: Subscriber, hello: MessageOf<"hello">, lossless: boolean): boolean {
    const own = this.#description();
    post(subscriber.channel, own);
    const suits = (["deviceUUID", "driverUUID"] as const).every((id) =>
      hello[id] === own[id] || hello[id] === UNKNOWN_UUID
    );
    if (!suits) return false;
    subscriber.terms = {
      lossless: lossless || hello.lossless,
      semaphores: hello.semaphores && this.#gpu.sync === "semaphore",
    };
    return true;
  }

  #description(): MessageOf<"stream"> {
    const { width, height, format } = this;
    return { type: "stream", ...identityOf(this.#gpu.vulkan.info), width, height, format };
  }

  /** @ignore */
  protected override details(): object {
    return { name: this.name, frames: `${this.width}x${this.height} ${this.format}` };
  }
}
