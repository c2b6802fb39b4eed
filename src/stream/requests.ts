// How a receiver that may skip frames asks for the newest.
//
// A request cannot be taken back. After an aborted receive, its answer lies in the socket and grows
// old. So a frame that is found waiting is only a candidate, and the receiver asks again, twice: once
// the sender has read the second request, it has answered the first, if it has anything newer.

import type { Channel } from "../socket/channel.ts";
import { post } from "./wire_channel.ts";

export class Requests {
  readonly #channel: Channel;
  /** Whether the sender skips frames. Of any other, no frame may be dropped. */
  readonly #skips: boolean;
  /** Whether a request is unanswered. */
  #open: boolean = false;
  #phase: "settled" | "reading old frames" | "asked again" = "settled";
  #allRead: boolean = false;

  constructor(channel: Channel, skips: boolean) {
    this.#channel = channel;
    this.#skips = skips;
  }

  /** Whether the last frame that was read is the newest. */
  get settled(): boolean {
    return this.#phase === "settled";
  }

  /** A receive starts. */
  begin(): void {
    if (this.#skips) this.#phase = "reading old frames";
  }

  beforeReading(): void {
    this.#allRead = this.#phase === "asked again" && this.#channel.allRead();
  }

  gotFrame(): void {
    this.#open = false;
    if (this.#phase === "asked again") this.#phase = "settled";
  }

  /** All that has come has been read. */
  drained(hasFrame: boolean): void {
    if (!hasFrame) {
      if (!this.#open) post(this.#channel, { type: "request" });
      this.#open = true;
      this.#phase = "settled";
    } else if (this.#phase === "asked again") {
      if (this.#allRead) this.#phase = "settled";
    } else if (this.#channel.allRead()) {
      post(this.#channel, { type: "request" });
      post(this.#channel, { type: "request" });
      this.#phase = "asked again";
    }
  }
}
