// Watches fds without blocking the event loop. One poll() on one of Deno's threads serves them all,
// since those threads are few, and it runs only while something is watched.
import { LIBC, libcStructs, libcSymbols } from "../../ffi/libc.ts";
import { SOCKET } from "../../ffi/sockets.ts";
import { Struct } from "../../ffi/struct.ts";
import { libc, openLibc, succeeded } from "../handle/posix.ts";
import { sys } from "./system.ts";

interface Watcher {
  readonly fd: number;
  readonly events: number;
  readonly ready: () => void;
}

const POLL = { ...libcSymbols.poll, nonblocking: true } as const;

/** No poll gives these events, so they show that it has not returned. */
const UNANSWERED: number = -1;

/** A Worker cannot end during a poll, so none lasts longer. */
const LONGEST_POLL: number = 500;

/** The longest that a loop of calls which never have to wait may keep the event loop to itself. */
const FAIR_SHARE: number = 4;

/** How often, 50 microseconds apart, to look whether an interrupted poll has returned. */
const LEAVE_TRIES: number = 2000;

const { pollfd } = libcStructs;
const watchers: Set<Watcher> = new Set();
let pointer: Deno.UnsafeFnPointer<typeof POLL> | undefined;
/** The eventfd that interrupts the poll, while the loop runs. */
let waker: number | undefined;
let polling: { readonly watched: readonly Watcher[]; readonly fds: Uint8Array } | undefined;
/** When the present run of calls that did not have to wait began. */
let busySince: number | undefined;

function poll(
  fds: Uint8Array<ArrayBuffer> | null,
  count: number,
  timeout: number,
): Promise<number> {
  pointer ??= new Deno.UnsafeFnPointer(
    openLibc().address("poll") as Deno.PointerObject<typeof POLL>,
    POLL,
  );
  return pointer.call(fds, BigInt(count), timeout);
}

function eventsAt(fds: Uint8Array, index: number): number {
  return Struct.element(pollfd, fds, index).get("revents");
}

async function loop(interrupt: number): Promise<void> {
  const counter = new BigUint64Array(1);
  const own: Watcher = {
    fd: interrupt,
    events: LIBC.POLLIN,
    ready: () => void sys.eventfd_read(interrupt, counter),
  };
  try {
    while (watchers.size) {
      const watched = [own, ...watchers];
      const fds = new Struct({ size: watched.length * pollfd.size, fields: {} });
      watched.forEach(({ fd, events }, at) =>
        fds.set(new Struct(pollfd, { fd, events, revents: UNANSWERED }), at * pollfd.size)
      );
      polling = { watched, fds };
      await poll(fds, watched.length, LONGEST_POLL);
      polling = busySince = undefined;
      watched.forEach((watcher, at) => {
        const live = watcher === own || watchers.has(watcher);
        if (live && eventsAt(fds, at)) watcher.ready();
      });
    }
  } finally {
    waker = undefined;
    libc.close(interrupt);
  }
}

function interruptPoll(): void {
  if (polling) sys.eventfd_write(waker!, 1n);
}

/** Calls `ready` whenever `fd` has one of `events`, or has failed. The result stops that. */
export function watch(fd: number, events: number, ready: () => void): () => void {
  const start = waker === undefined;
  waker ??= succeeded(
    "eventfd",
    sys.eventfd(0, SOCKET.EFD_CLOEXEC | SOCKET.EFD_NONBLOCK),
    "wait for a socket",
  );
  const watcher = { fd, events, ready };
  watchers.add(watcher);
  if (start) loop(waker);
  else interruptPoll();
  return () => {
    if (watchers.delete(watcher)) interruptPoll();
  };
}

/**
 * Returns once no thread polls `fd`, whose watchers have been stopped. A poll keeps a socket open,
 * and its address taken, beyond `close`.
 */
export function leavePoll(fd: number): void {
  if (!polling?.watched.some((each) => each.fd === fd)) return;
  for (let tries = 0; tries < LEAVE_TRIES && eventsAt(polling.fds, 0) === UNANSWERED; tries++) {
    sys.usleep(50);
  }
}

/** Lets timers and other I/O run, if they have not for a while. It is far quicker than a timer. */
export async function takeTurns(): Promise<void> {
  const now = performance.now();
  if (now - (busySince ??= now) < FAIR_SHARE) return;
  await poll(null, 0, 0);
  busySince = performance.now();
}
