// The pipelines that are connected to a sender. Whatever one of them does, only that one is dropped.

import { InteropError } from "../../src/base/errors.ts";
import { Waiters } from "../../src/base/task_queue.ts";
import type { Channel } from "../../src/socket/channel.ts";
import { Acceptor } from "../../src/socket/acceptor.ts";
import { MAX_RECEIVERS } from "../../src/stream/subscribers.ts";
import { BURST } from "../../src/stream/wire_channel.ts";
import { idOf } from "./buffers.ts";
import { COMMAND, Connection } from "./connection.ts";

export interface Peer {
  readonly connection: Connection;
  /** The ids of the buffers that it has not released. */
  readonly held: Set<bigint>;
  /** The last caps that it was sent. */
  caps?: string;
  /** Whether it has read its first caps, which `unixfdsrc` does once its pipeline plays. */
  playing: boolean;
}

export class Peers {
  /** Woken when a buffer is released or a peer has gone. */
  readonly changes: Waiters = new Waiters();
  readonly #all: Set<Peer> = new Set();
  readonly #acceptor: Acceptor;

  constructor(listener: Channel, caps: () => string) {
    this.#acceptor = new Acceptor(listener, (channel) => {
      if (this.#all.size >= MAX_RECEIVERS) return channel.close();
      const peer = { connection: new Connection(channel), held: new Set<bigint>(), playing: false };
      this.#all.add(peer);
      this.#attempt(peer, () => {
        announce(peer, caps());
        channel.onReadable(() => this.#attempt(peer, () => this.#read(peer)));
      });
    });
  }

  /** All of them, with what they have sent taken in. */
  get current(): Peer[] {
    this.#acceptor.admit();
    this.each((peer) => {
      peer.playing ||= peer.held.size > 0 || peer.connection.channel.allRead();
      peer.connection.flush();
      this.#read(peer);
    });
    return [...this.#all];
  }

  /** Does `action` for each, and drops those for which it fails. */
  each(action: (peer: Peer) => void): void {
    for (const peer of this.#all) this.#attempt(peer, () => action(peer));
  }

  #attempt(peer: Peer, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof InteropError)) throw error;
      this.#dismiss(peer);
    }
  }

  #read(peer: Peer): void {
    for (let count = 0; count < BURST; count++) {
      using message = peer.connection.tryReceive();
      if (message === null) this.#dismiss(peer);
      if (!message) return;
      if (message.type === COMMAND.release && peer.held.delete(idOf(message.payload))) {
        this.changes.wakeAll();
      }
    }
  }

  #dismiss(peer: Peer): void {
    this.#all.delete(peer);
    peer.connection[Symbol.dispose]();
    this.changes.wakeAll();
  }

  [Symbol.dispose](): void {
    this.#acceptor[Symbol.dispose]();
    this.each(({ connection }) => connection.post(COMMAND.end));
    for (const peer of this.#all) this.#dismiss(peer);
  }
}

/** Sends `caps`, unless `peer` has them. */
export function announce(peer: Peer, caps: string): void {
  if (peer.caps !== caps) {
    peer.connection.post(COMMAND.caps, new TextEncoder().encode(peer.caps = caps));
  }
}
