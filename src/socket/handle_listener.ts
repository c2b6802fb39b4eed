import { SOCKET } from "../../ffi/sockets.ts";
import { DisposedError } from "../base/errors.ts";
import { alive, Resource, takeOver } from "../base/resource.ts";
import { listenAt, type SocketType } from "./addresses.ts";
import { type Abortable, type Channel, soleSignal } from "./channel.ts";
import { HandleSocket } from "./handle_socket.ts";

/** Accepts connections. Disposing it removes its socket file, and leaves accepted sockets open. */
export class HandleListener extends Resource implements AsyncIterable<HandleSocket> {
  /** Where it listens. */
  readonly path: string;
  readonly #channel: Channel;

  /** @ignore */
  constructor(path: string, type: SocketType, label: string | undefined) {
    using stack = new DisposableStack();
    const channel = listenAt(stack, path, type);
    super("HandleListener", label, takeOver(stack));
    channel.title = String(this);
    this.path = path;
    this.#channel = channel;
  }

  /** Waits for the next connection. */
  async accept(options: Abortable = {}): Promise<HandleSocket> {
    const channel = alive(this).#channel;
    for (
      const signal = soleSignal(options);;
      await channel.until(SOCKET.POLLIN, signal)
    ) {
      const accepted = channel.tryAccept();
      if (accepted) return new HandleSocket(accepted, this.label);
    }
  }

  /** Yields connections until it is disposed. */
  async *[Symbol.asyncIterator](): AsyncIterator<HandleSocket> {
    alive(this);
    while (!this.disposed) {
      const socket = await this.accept().catch((error: unknown) => {
        if (!(error instanceof DisposedError)) throw error;
      });
      if (socket) yield socket;
    }
  }

  /** @ignore */
  protected override details(): object {
    return { path: this.path };
  }
}
