// The receivers of one sender. Whatever one of them does, only that one is dropped.
import { InteropError } from "../base/errors.ts";
import { Acceptor } from "../socket/acceptor.ts";
import type { Channel } from "../socket/channel.ts";
import type { Subscriber } from "./subscriber.ts";
import { sys } from "../socket/system.ts";
import { Waiters } from "../base/task_queue.ts";
import { type Message, type MessageOf, ProtocolError } from "./wire.ts";
import { BURST, collect } from "./wire_channel.ts";

export const MAX_RECEIVERS: number = 16;
/** Of connections that have not said hello, the oldest goes when there are more than this. */
const MAX_SILENT: number = 32;

export interface Host {
  subscribe(channel: Channel): Subscriber;
  /** Answers `hello`, and returns whether the receiver can use this sender's memory. */
  greet(subscriber: Subscriber, hello: MessageOf<"hello">): boolean;

  /** Called for each receiver when any has come, gone or sent something. */
  serve(subscriber: Subscriber): void;
  left(subscriber: Subscriber): void;
}

export class Subscribers {
  readonly #acceptor: Acceptor;
  readonly #host: Host;
  readonly #all: Set<Subscriber> = new Set();
  #closed: boolean = false;

  readonly #changes: Waiters = new Waiters();

  constructor(listener: Channel, host: Host) {
    this.#host = host;
    this.#acceptor = new Acceptor(listener, (channel) => this.#welcome(host.subscribe(channel)));
  }

  /** Those that have said hello. */
  get members(): Subscriber[] {
    return [...this.#all].filter((each) => each.terms);
  }

  /** Takes in what has come, without waiting for the event loop to report it. */
  refresh(): void {
    this.#acceptor.admit();
    for (const subscriber of this.#all) this.#read(subscriber);
  }

  /** Resolves when a receiver has come, gone or sent something, or the stream has closed. */
  changed(signal: AbortSignal | undefined): Promise<void> {
    return this.#changes.wait(signal);
  }

  /** Does `action` for each member, and drops those for which it fails. */
  each(action: (subscriber: Subscriber) => void): void {
    for (const subscriber of this.members) this.#attempt(subscriber, () => action(subscriber));
  }

  #attempt(subscriber: Subscriber, action: () => void): void {
    try {
      if (this.#all.has(subscriber)) action();
    } catch (error) {
      if (!(error instanceof InteropError)) throw error;
      this.#dismiss(subscriber, error instanceof ProtocolError ? "protocol" : "failed");
    }
  }

  #welcome(subscriber: Subscriber): void {
    this.#all.add(subscriber);
    this.#attempt(subscriber, () => {
      if (subscriber.channel.peer().uid !== sys.geteuid()) return this.#dismiss(subscriber);
      subscriber.channel.onReadable(() => this.#read(subscriber));
    });
    this.#read(subscriber);
    const silent = [...this.#all].filter((each) => !each.terms);
    if (silent.length > MAX_SILENT) this.#dismiss(silent[0]!, "full");
  }

  #read(subscriber: Subscriber): void {
    this.#attempt(subscriber, () => {
      for (let count = 0; count < BURST && this.#all.has(subscriber); count++) {
        const result = collect(
          subscriber.channel,
          (message) => (this.#handle(subscriber, message), true),
        );
        if (result === null) this.#dismiss(subscriber);
        if (!result) break;
      }
    });
  }

  #handle(subscriber: Subscriber, message: Message): void {
    if (subscriber.terms) subscriber.handle(message);
    else if (message.type !== "hello") throw new ProtocolError("it did not start with hello");
    else if (this.members.length >= MAX_RECEIVERS) return this.#dismiss(subscriber, "full");
    else if (!this.#host.greet(subscriber, message)) return this.#dismiss(subscriber, "device");
    this.#notify();
  }

  #dismiss(subscriber: Subscriber, reason?: MessageOf<"end">["reason"]): void {
    if (!this.#all.delete(subscriber)) return;
    this.#host.left(subscriber);
    subscriber.close(reason);
    this.#notify();
  }

  #notify(): void {
    if (!this.#closed) this.each((subscriber) => this.#host.serve(subscriber));
    this.#changes.wakeAll();
  }

  [Symbol.dispose](): void {
    this.#closed = true;
    this.#acceptor[Symbol.dispose]();
    for (const subscriber of this.#all) this.#dismiss(subscriber, "closed");
    this.#notify();
  }
}
