// The kernel's fences: sync files, and those that a dma-buf carries. Both are waited for with poll(),
// since a driver's own wait on one has no time limit.

import { LIBC, libcStructs } from "../../ffi/libc.ts";
import { Struct } from "../../ffi/struct.ts";
import { instance } from "../base/arguments.ts";
import { DriverError, HandleError } from "../base/errors.ts";
import { internal } from "../base/resource.ts";
import { pollUntil } from "../base/waiting.ts";
import { linkOf, SYNC_FILE } from "./fd_check.ts";
import { FdHandle } from "./fd_handle.ts";
import { errno, libc, succeeded } from "./posix.ts";

function signalled(fd: number, events: number, timeout: number): boolean {
  const watched = new Struct(libcStructs.pollfd, { fd, events });
  for (const end = performance.now() + timeout;;) {
    const left = Math.min(Math.max(0, Math.ceil(end - performance.now())), 2 ** 31 - 1);
    const ready = libc.poll(watched, 1n, left);
    if (ready >= 0 || errno() !== LIBC.EINTR) {
      return succeeded("poll", ready, "wait on a fence") > 0;
    }
  }
}

function timedOut(subject: object | string, timeout: number): DriverError {
  return new DriverError(
    `poll timed out: the fence of ${subject} was not signalled within ${timeout} ms. Check the ` +
      "program that it comes from, or raise the timeout option",
    "poll",
    0,
  );
}

/** Waits until `fd` may be read, or changed. */
export function awaitFences(
  fd: number,
  access: "read" | "change",
  timeout: number,
  subject: object | string,
): void {
  const events = access === "read" ? LIBC.POLLIN : LIBC.POLLOUT;
  if (!signalled(fd, events, timeout)) throw timedOut(subject, timeout);
}

/** {@link awaitFences} for reading, with the event loop free. */
export async function awaitFencesAsync(
  handle: FdHandle,
  timeout: number,
  subject: object | string,
): Promise<void> {
  using own = handle.clone();
  const done = (): boolean => signalled(own.fd, LIBC.POLLIN, 0);
  if (!await pollUntil(done, timeout)) throw timedOut(subject, timeout);
}

function syncFileFd(handle: FdHandle): number {
  const ownership = instance("The sync file", handle, FdHandle)[internal];
  const fd = ownership.peek("wait on");
  const link = linkOf(fd);
  if (!link || SYNC_FILE.test(link)) return fd;
  throw new HandleError(`Cannot wait on ${ownership}: it is not a sync file`);
}

export function waitSyncFile(handle: FdHandle | null, timeout: number): void {
  if (handle !== null) awaitFences(syncFileFd(handle), "read", timeout, handle[internal]);
}

export async function waitSyncFileAsync(handle: FdHandle | null, timeout: number): Promise<void> {
  if (handle === null) return;
  syncFileFd(handle);
  await awaitFencesAsync(handle, timeout, handle[internal]);
}

/** What {@link ImplicitFences} needs of a dma-buf. */
interface Fenced {
  readonly fd: number;
  readonly inUse: boolean;
}

/** An API's queue of work. */
export interface Worker {
  readonly timeout: number;
  /** A sync file for all its work so far, or null once that is done. */
  exportSyncFile(): FdHandle | null;
  finish(): void;
}

/** Makes one API's work wait for others' work on a dma-buf, and theirs for it. */
export class ImplicitFences {
  readonly #worker: Worker;
  /** The dma-bufs of the operation under way, and whether it changes each. */
  readonly #touched: Map<Fenced, boolean> = new Map();

  constructor(worker: Worker) {
    this.#worker = worker;
  }

  before(buffers: readonly Fenced[], access: "read" | "change", subject: object): void {
    for (const buffer of buffers) {
      awaitFences(buffer.fd, access, this.#worker.timeout, subject);
      this.#touched.set(buffer, access === "change" || this.#touched.get(buffer) === true);
    }
  }

  /** Call once the operation has been given to the driver. */
  after(): void {
    if (!this.#touched.size) return;
    const touched = [...this.#touched].filter(([buffer]) => buffer.inUse);
    this.#touched.clear();
    using file = this.#worker.exportSyncFile();
    const attach = ([{ fd }, changed]: [Fenced, boolean]): boolean => {
      const flags = changed ? LIBC.DMA_BUF_SYNC_WRITE : LIBC.DMA_BUF_SYNC_READ;
      const request = new Struct(libcStructs.dma_buf_import_sync_file, { flags, fd: file!.fd });
      return libc.ioctl(fd, BigInt(LIBC.DMA_BUF_IOCTL_IMPORT_SYNC_FILE), request) === 0;
    };
    // Linux has had the call since 6.0.
    if (file && !touched.every(attach)) this.#worker.finish();
  }
}
