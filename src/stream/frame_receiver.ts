import { LIBC } from "../../ffi/libc.ts";
import { flag, instance } from "../base/arguments.ts";
import { InteropError, show } from "../base/errors.ts";
import { optionsOf } from "../base/fields.ts";
import type { FdHandle } from "../handle/fd_handle.ts";
import { alive, type Labelled, labelOf, Resource } from "../base/resource.ts";
import { Gpu } from "../shared/gpu.ts";
import { type Abortable, type Channel, signalOf, soleSignal } from "../socket/channel.ts";
import { Frame, framesOf, requireRoom } from "./frame.ts";
import { blameSender, ENDINGS, joinStream } from "./handshake.ts";
import { takeTurns } from "../socket/poller.ts";
import { ReceivedSlots } from "./received_slots.ts";
import { Requests } from "./requests.ts";
import {
  listStreams,
  skipsFrames,
  type StreamInfo,
  streamName,
  sweepStream,
} from "./stream_directory.ts";
import { TaskQueue, Waiters } from "../base/task_queue.ts";
import { type Message, ProtocolError } from "./wire.ts";
import { BURST, collect, post } from "./wire_channel.ts";

/** In milliseconds. */
const LOOK_AGAIN: number = 2;

/** How to join a stream. */
export interface FrameReceiverOptions extends Labelled, Abortable {
  /** Whether to get every frame, which makes the sender wait. By default a slow receiver skips. */
  readonly lossless?: boolean | undefined;
  /** Whether to wait for the stream to appear, for as long as `signal` allows. */
  readonly wait?: boolean | undefined;
}

/**
 * Receives the frames of a `FrameSender`, starting with its newest. It may hold 4 at a time.
 *
 * ```ts
 * import { FrameReceiver, FrameSender, Gpu } from "../../mod.ts";
 *
 * using gpu = Gpu.open();
 * using sender = FrameSender.open(gpu, "count", { width: 1, height: 1, format: "r8unorm" });
 * using receiver = await FrameReceiver.connect(gpu, "count");
 * await sender.send((texture) => texture.write(Uint8Array.of(42)));
 * sender.dispose();
 * for await (using frame of receiver) console.log(frame.index, frame.read());
 * ```
 */
export class FrameReceiver extends Resource implements AsyncIterable<Frame> {
  /** The stream's name. */
  readonly name: string;
  readonly #channel: Channel;
  readonly #slots: ReceivedSlots;
  readonly #receives: TaskQueue = new TaskQueue();
  /** Absent if it gets every frame without asking. */
  readonly #requests: Requests | undefined;
  /** The releases that wait for the GPU, and the receive that waits for them. */
  #releasing: number = 0;
  readonly #released: Waiters = new Waiters();
  #unreleased: number = 0;
  /** The newest frame that has been read, until it is known that no newer one follows. */
  #candidate: Frame | undefined;
  /** How the stream ended: `null`, or with an error. */
  #ending: { readonly error: unknown } | null | undefined;

  private constructor(gpu: Gpu, name: string, channel: Channel, lossless: boolean, label: string) {
    const requests = lossless ? undefined : new Requests(channel, skipsFrames(name));
    const slots = new ReceivedSlots(gpu);
    super("FrameReceiver", label, () => {
      slots[Symbol.dispose]();
      channel.close();
    }, [gpu]);
    channel.title = String(this);
    this.name = name;
    this.#channel = channel;
    this.#slots = slots;
    this.#requests = requests;
  }

  /** Joins the stream `name`. One from another device, driver or protocol version is refused. */
  static async connect(
    gpu: Gpu,
    name: string,
    options: FrameReceiverOptions = {},
  ): Promise<FrameReceiver> {
    const given = optionsOf(options, ["lossless", "wait", "signal", "label"]);
    const label = labelOf(given) ?? name;
    const lossless = flag("lossless", given.lossless) ?? false;
    using stack = new DisposableStack();
    const channel = stack.use(
      await joinStream(alive(instance("gpu", gpu, Gpu)), streamName(name), {
        lossless,
        wait: flag("wait", given.wait) ?? false,
        signal: signalOf(given),
      }),
    );
    const receiver = new FrameReceiver(alive(gpu), name, channel, lossless, label);
    stack.move();
    return receiver;
  }

  /** The user's streams that have a live sender, by name. */
  static list(): StreamInfo[] {
    return listStreams();
  }

  /**
   * The next frame, for the caller to dispose, or `null` once the sender has closed the stream. It
   * rejects if the sender dies.
   */
  async receive(options: Abortable = {}): Promise<Frame | null> {
    const signal = soleSignal(options);
    return await alive(this).#receives.run(signal, async () => {
      while (this.#releasing) await this.#released.wait(signal);
      await takeTurns();
      const held = alive(this).#slots.held - (this.#candidate ? 1 : 0);
      if (this.#ending === undefined) requireRoom(this, held);
      this.#requests?.begin();
      // Nothing reports that the sender has read a request, so with a candidate that is polled.
      for (;; await this.#channel.until(LIBC.POLLIN, signal, this.#candidate && LOOK_AGAIN)) {
        this.#read();
        const frame = this.#settled ? this.#candidate : undefined;
        if (frame) {
          this.#candidate = undefined;
          return frame;
        }
        if (this.#ending) throw this.#ending.error;
        if (this.#ending === null) return null;
      }
    });
  }

  /** Yields frames until the stream is closed or this is disposed. */
  [Symbol.asyncIterator](): AsyncIterator<Frame> {
    return framesOf(this);
  }

  /** Whether there is a frame, and no newer one to wait for. */
  get #settled(): boolean {
    return this.#candidate !== undefined &&
      (this.#ending !== undefined || (this.#requests?.settled ?? true));
  }

  /** Reads what has come, as far as the next frame, and asks for one if there is none. */
  #read(): void {
    try {
      if (this.#ending === undefined) this.#requests?.beforeReading();
      for (let count = 0; count < BURST && this.#ending === undefined && !this.#settled; count++) {
        const result = collect(
          this.#channel,
          (message, handles) => (this.#handle(message, handles), true),
        );
        if (result === null) this.#senderDied();
        if (!result) return this.#requests?.drained(this.#candidate !== undefined);
      }
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    this.#ending ??= { error: blameSender(this.name, error) };
    this.#hangUp();
  }

  /** Closing releases every frame, so after a failure the socket stays open until none is in use. */
  #hangUp(): void {
    if (this.#ending && !this.#unreleased) this.#channel.close();
  }

  #senderDied(): never {
    try {
      sweepStream(this.name);
    } catch (error) {
      // The next sender or listing removes the files.
      if (!(error instanceof InteropError)) throw error;
    }
    throw new InteropError(
      `Cannot receive ${show(this.name)}: its sender has gone without closing it`,
    );
  }

  #handle(message: Message, handles: FdHandle[]): void {
    if (message.type === "image") this.#slots.add(message, handles);
    else if (message.type === "drop") this.#slots.drop(message.slot);
    else if (message.type === "frame") {
      this.#requests?.gotFrame();
      const texture = this.#slots.take(message);
      this.#unreleased++;
      this.#candidate?.dispose();
      this.#candidate = new Frame(this, texture, message, () => this.#release(message.slot));
    } else if (message.type !== "end") {
      throw new ProtocolError(`its ${message.type} message is out of turn`);
    } else if (message.reason === "closed") this.#ending = null;
    else throw new InteropError(`Cannot receive ${show(this.name)}: ${ENDINGS[message.reason]}`);
  }

  #release(slot: number): void {
    this.#releasing++;
    this.#slots.giveBack(slot).then((failure) => {
      this.#unreleased--;
      if (failure) throw failure;
      if (!this.#channel.closed) post(this.#channel, { type: "release", slot });
      this.#hangUp();
    }).catch((error: unknown) => this.#fail(error)).then(() => {
      if (--this.#releasing === 0) this.#released.wakeAll();
    });
  }

  /** @ignore */
  protected override details(): object {
    return { name: this.name, held: this.#slots.held };
  }
}
