// Messages of a frame stream on a socket.
import { SOCKET } from "../../ffi/sockets.ts";
import { DriverError } from "../base/errors.ts";
import type { FdHandle } from "../handle/fd_handle.ts";
import type { Channel } from "../socket/channel.ts";
import { decode, encode, MAX_FDS, MAX_MESSAGE, type Message, ProtocolError } from "./wire.ts";

/** The most connections or messages that are taken in one go, so that a flood stalls nothing. */
export const BURST: number = 64;

/** Whether `error` is that of a send to a closed socket. */
export function peerHasGone(error: unknown): boolean {
  return error instanceof DriverError &&
    (error.code === SOCKET.EPIPE || error.code === SOCKET.ECONNRESET);
}

/**
 * Sends a message, unless the peer has gone: that shows when its socket is next read. The protocol
 * keeps too few messages in flight to fill a socket.
 */
export function post(channel: Channel, message: Message, handles: readonly FdHandle[] = []): void {
  try {
    if (channel.trySend(encode(message), handles.map((each) => each.fd))) return;
  } catch (error) {
    if (peerHasGone(error)) return;
    throw error;
  }
  throw new ProtocolError("it does not read its messages");
}

/**
 * Gives the next message to `handle`, and closes the fds that it does not take. Returns `null` at
 * the end, and `undefined` if nothing has come.
 */
export function collect<T>(
  channel: Channel,
  handle: (message: Message, handles: FdHandle[]) => T,
): T | null | undefined {
  const received = channel.tryReceive(MAX_MESSAGE, MAX_FDS);
  if (!received) return received;
  try {
    return handle(decode(received.data, received.handles.length), received.handles);
  } finally {
    for (const each of received.handles) each.dispose();
  }
}
