import { InteropError } from "../base/errors.ts";
import type { Channel } from "./channel.ts";

/** How long to leave the listener alone after a failure, such as a lack of fds. */
const RETRY_DELAY: number = 100;
/** The most connections that are taken before other work gets a turn. */
const AT_ONCE: number = 64;

/** Hands each connection of a listener to `welcome`, until it is disposed. */
export class Acceptor {
  readonly #listener: Channel;
  readonly #welcome: (channel: Channel) => void;
  #stopListening: () => void = () => {};
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor(listener: Channel, welcome: (channel: Channel) => void) {
    this.#listener = listener;
    this.#welcome = welcome;
    this.#listen();
  }

  /** Takes those that are waiting, without waiting for the event loop to report them. */
  admit(): void {
    if (this.#retry !== undefined) return;
    try {
      for (
        let count = 0, channel;
        count < AT_ONCE && (channel = this.#listener.tryAccept());
        count++
      ) {
        this.#welcome(channel);
      }
    } catch (error) {
      this.#backOff(error);
    }
  }

  #backOff(error: unknown): void {
    if (!(error instanceof InteropError)) throw error;
    this.#stopListening();
    this.#retry = setTimeout(() => {
      this.#retry = undefined;
      try {
        this.#listen();
      } catch (error) {
        this.#backOff(error);
      }
    }, RETRY_DELAY);
  }

  #listen(): void {
    this.#stopListening = this.#listener.onReadable(() => this.admit());
  }

  [Symbol.dispose](): void {
    clearTimeout(this.#retry);
    this.#stopListening();
  }
}
