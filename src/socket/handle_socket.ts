import { LIBC } from "../../ffi/libc.ts";
import { SOCKET } from "../../ffi/sockets.ts";
import { type Bytes, bytesOf, instance, integer, keyOf, list } from "../base/arguments.ts";
import { DisposedError, show } from "../base/errors.ts";
import { optionsOf } from "../base/fields.ts";
import { FdHandle } from "../handle/fd_handle.ts";
import { systemError } from "../handle/posix.ts";
import { alive, internal, type Labelled, labelOf, Resource, takeOver } from "../base/resource.ts";
import { listenAt, pause, SOCKET_TYPES, type SocketType, tryConnect } from "./addresses.ts";
import {
  type Abortable,
  Channel,
  MAX_HANDLES,
  type PeerCredentials,
  signalOf,
  type SocketMessage,
  soleSignal,
} from "./channel.ts";
import { takeTurns } from "./poller.ts";
import { TaskQueue } from "../base/task_queue.ts";

/** Which kind of socket to make. */
export interface SocketOptions extends Labelled {
  /** `"stream"` by default, where one send may take several receives. `"seqpacket"` keeps them whole. */
  readonly type?: "stream" | "seqpacket" | undefined;
}

/** How much one receive may take. */
export interface ReceiveOptions extends Abortable {
  /** 65,536 by default, and at most 16 MiB. */
  readonly maxBytes?: number | undefined;
  /** 253 by default, which is Linux's limit. A message with more is an error. */
  readonly maxHandles?: number | undefined;
}

function typeOf(options: SocketOptions): SocketType {
  return keyOf("type", options.type ?? "stream", SOCKET_TYPES);
}

/**
 * A Unix socket that carries file descriptors, on Linux. It adds no framing, so the peer can be any
 * program that uses `SCM_RIGHTS`. Disposing it makes pending calls reject with `DisposedError`.
 *
 * ```ts
 * import { ClientBuffer, HandleSocket } from "../../mod.ts";
 *
 * const path = `\0example-${crypto.randomUUID()}`; // an abstract address, with no file
 * using listener = HandleSocket.listen(path);
 * using client = await HandleSocket.connect(path);
 * using server = await listener.accept();
 *
 * using memory = ClientBuffer.allocate(4096);
 * using handle = memory.export();
 * await client.send(Uint8Array.of(1), [handle]);
 * const message = await server.receive();
 * using same = ClientBuffer.import(message!.handles[0]);
 * ```
 */
export class HandleSocket extends Resource {
  readonly #channel: Channel;
  readonly #type: SocketType;
  readonly #sends: TaskQueue = new TaskQueue();
  readonly #receives: TaskQueue = new TaskQueue();

  /** @ignore */
  constructor(channel: Channel, type: SocketType, label: string | undefined) {
    super("HandleSocket", label, () => channel.close());
    channel.title = String(this);
    this.#channel = channel;
    this.#type = type;
  }

  /** Connects to `path`, of up to 107 bytes. One that starts with NUL is an abstract address. */
  static async connect(
    path: string,
    options: SocketOptions & Abortable = {},
  ): Promise<HandleSocket> {
    const given = optionsOf(options, ["type", "signal", "label"]);
    const [type, label] = [typeOf(given), labelOf(given)];
    for (const signal = signalOf(given);; await pause(signal)) {
      const result = tryConnect(path, type);
      if (result instanceof Channel) return new HandleSocket(result, type, label);
      if (result !== SOCKET.EAGAIN) {
        throw systemError("connect", result, `connect to ${show(path)}`);
      }
    }
  }

  /** Listens at `path`. A socket file that nothing listens on is replaced; any other file is not. */
  static listen(path: string, options: SocketOptions = {}): HandleListener {
    const given = optionsOf(options, ["type", "label"]);
    return new HandleListener(path, typeOf(given), labelOf(given));
  }

  /** Who is at the other end. */
  get peer(): PeerCredentials {
    return alive(this).#channel.peer();
  }

  /**
   * Sends all of `data`, at least one byte, with copies of up to 253 `handles`, which stay owned.
   * Both may be changed or disposed as soon as the call returns. A send that is aborted part of the
   * way disposes the socket.
   */
  async send(
    data: Bytes,
    handles: readonly FdHandle[] = [],
    options: Abortable = {},
  ): Promise<void> {
    const signal = soleSignal(options);
    const listed = list("handles", handles).map((each) =>
      instance("Each of handles", each, FdHandle)
    );
    const channel = alive(this).#channel;
    const bytes = bytesOf("The data", data);
    if (!bytes.length) {
      throw new RangeError("The data must have at least one byte, for handles to travel with");
    }
    integer("The number of handles", listed.length, 0, MAX_HANDLES);
    const fds = listed.map((each) => each[internal].reveal("send"));
    let sent = this.#sends.busy ? 0 : channel.trySend(bytes, fds);
    if (sent === bytes.length) return await takeTurns();

    // The caller goes on from here, so what is left to send is copied.
    using copies = new DisposableStack();
    const copiedFds = sent ? [] : listed.map((each) => copies.use(each.clone()).fd);
    let rest = new Uint8Array(bytes.subarray(sent));
    await this.#sends.run(signal, async () => {
      try {
        while (rest.length) {
          const count = channel.trySend(rest, sent ? [] : copiedFds);
          if (!count) await channel.until(LIBC.POLLOUT, signal);
          sent += count;
          rest = rest.subarray(count);
        }
      } catch (error) {
        if (sent && signal?.aborted) this.dispose();
        throw error;
      }
    });
  }

  /** Receives what comes next, or `null` once the peer has closed. */
  async receive(options: ReceiveOptions = {}): Promise<SocketMessage | null> {
    const given = optionsOf(options, ["maxBytes", "maxHandles", "signal"]);
    const signal = signalOf(given);
    const maxBytes = integer("maxBytes", given.maxBytes ?? 65536, 1, 2 ** 24);
    const maxHandles = integer("maxHandles", given.maxHandles ?? MAX_HANDLES, 0, MAX_HANDLES);
    const channel = alive(this).#channel;
    return await this.#receives.run(signal, async () => {
      for (await takeTurns();; await channel.until(LIBC.POLLIN, signal)) {
        const message = this.#type === "stream"
          ? channel.tryReceiveStream(maxBytes, maxHandles)
          : channel.tryReceive(maxBytes, maxHandles);
        if (message !== undefined) return message;
      }
    });
  }
}

/** Accepts connections. Disposing it removes its socket file, and leaves accepted sockets open. */
export class HandleListener extends Resource implements AsyncIterable<HandleSocket> {
  /** Where it listens. */
  readonly path: string;
  readonly #type: SocketType;
  readonly #channel: Channel;

  /** @ignore */
  constructor(path: string, type: SocketType, label: string | undefined) {
    using stack = new DisposableStack();
    const channel = listenAt(stack, path, type);
    super("HandleListener", label, takeOver(stack));
    channel.title = String(this);
    this.path = path;
    this.#type = type;
    this.#channel = channel;
  }

  /** Waits for the next connection. */
  async accept(options: Abortable = {}): Promise<HandleSocket> {
    const signal = soleSignal(options);
    for (const channel = alive(this).#channel;; await channel.until(LIBC.POLLIN, signal)) {
      const accepted = channel.tryAccept();
      if (accepted) return new HandleSocket(accepted, this.#type, this.label);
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
