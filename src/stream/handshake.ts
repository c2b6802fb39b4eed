// A receiver's way into a stream.
import { LIBC } from "../../ffi/libc.ts";
import { foreignReason } from "../device/devices.ts";
import { DisposedError, InteropError, show, UnsupportedError } from "../base/errors.ts";
import { Resource } from "../base/resource.ts";
import type { Gpu } from "../shared/gpu.ts";
import { pause } from "../socket/addresses.ts";
import { MAX_RECEIVERS } from "./subscribers.ts";
import type { Channel } from "../socket/channel.ts";
import { connectStream } from "./stream_directory.ts";
import { sys } from "../socket/system.ts";
import { identityOf, type Message, type MessageOf, ProtocolError, VersionError } from "./wire.ts";
import { collect, post } from "./wire_channel.ts";

/** How long a sender may take to answer, unless the caller waits. */
const PATIENCE: number = 5000;

export const ENDINGS: Readonly<Record<MessageOf<"end">["reason"], string>> = {
  closed: "its sender has closed it",
  full: `it has ${MAX_RECEIVERS} receivers already`,
  protocol: "its sender did not understand this receiver",
  failed: "its sender could not serve this receiver",
  device: "its sender is on another device or driver",
};

export interface Terms {
  readonly lossless: boolean;
  readonly wait: boolean;
  readonly signal: AbortSignal | undefined;
}

/** `error`, as the user is to see it. */
export function blameSender(name: string, error: unknown): unknown {
  if (!(error instanceof ProtocolError)) return error;
  const Kind = error instanceof VersionError ? UnsupportedError : InteropError;
  return new Kind(`Cannot receive ${show(name)} from its sender: ${error.message}`);
}

async function answerOf(
  channel: Channel,
  signal: AbortSignal | undefined,
): Promise<Message | null> {
  for (;; await channel.until(LIBC.POLLIN, signal)) {
    const message = collect(channel, (each) => each);
    if (message !== undefined) return message;
  }
}

/** Whether the sender takes this receiver. False if it has gone. */
async function greet(
  gpu: Gpu,
  name: string,
  channel: Channel,
  { lossless, signal }: Terms,
): Promise<boolean> {
  const refusal = (reason: string): string => `Cannot receive ${show(name)}: ${reason}`;
  const { uid } = channel.peer();
  if (uid !== sys.geteuid()) {
    throw new InteropError(refusal(`its sender belongs to another user (uid ${uid})`));
  }
  const semaphores = gpu.sync === "semaphore";
  post(channel, { type: "hello", ...identityOf(gpu.vulkan.info), lossless, semaphores });
  const answer = await answerOf(channel, signal);
  if (!answer || (answer.type === "end" && answer.reason === "closed")) return false;
  if (answer.type === "end") throw new InteropError(refusal(ENDINGS[answer.reason]));
  if (answer.type !== "stream") throw new ProtocolError(`it answered hello with ${answer.type}`);
  const reason = foreignReason(answer, gpu.vulkan.info);
  if (reason) {
    throw new UnsupportedError(refusal(`${reason}. Open both sides on one device and driver`));
  }
  return true;
}

async function attempts(gpu: Gpu, name: string, terms: Terms): Promise<Channel> {
  for (;; await pause(terms.signal)) {
    const found = connectStream(name);
    if (typeof found === "object") {
      using stack = new DisposableStack();
      if (await greet(gpu, name, stack.use(found), terms)) {
        stack.move();
        return found;
      }
    }
    if (found !== "busy" && !terms.wait) {
      throw new InteropError(
        `Cannot receive ${show(name)}: there is no such stream. ` +
          "Start its sender, or pass wait: true",
      );
    }
  }
}

/** A connection to the stream `name`, which suits `gpu`. */
export async function joinStream(gpu: Gpu, name: string, terms: Terms): Promise<Channel> {
  const stop = new AbortController();
  const silence = (): void =>
    stop.abort(
      new InteropError(
        `Cannot receive ${show(name)}: its sender has not answered in ${PATIENCE} ms`,
      ),
    );
  using stack = new DisposableStack();
  if (!terms.wait) stack.adopt(setTimeout(silence, PATIENCE), clearTimeout);
  stack.use(
    new Tripwire(
      gpu,
      () => stop.abort(new DisposedError(`Cannot use ${gpu}: it has been disposed`)),
    ),
  );
  try {
    const signal = terms.signal ? AbortSignal.any([terms.signal, stop.signal]) : stop.signal;
    return await attempts(gpu, name, { ...terms, signal });
  } catch (error) {
    throw blameSender(name, error);
  }
}

/** Calls `trip` when its owner is disposed. */
class Tripwire extends Resource {
  constructor(owner: Resource, trip: () => void) {
    super("Tripwire", undefined, trip, [owner]);
  }
}
