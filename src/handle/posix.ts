// The C library, and its errors.
import { LIBC, libcStructs, libcSymbols } from "../../ffi/libc.ts";
import type { Bound, Library } from "../../ffi/loader.ts";
import { readCString } from "../../ffi/strings.ts";
import { Struct } from "../../ffi/struct.ts";
import { DriverError, UnsupportedError } from "../base/errors.ts";
import { openLibrary, systemSymbols } from "../base/libraries.ts";

const android: boolean = Deno.build.os === "android";

/** Whether this system has file descriptors of the kind that drivers export. */
export const HAS_FDS: boolean = android || Deno.build.os === "linux";

let errnoCell: Int32Array | undefined;

/** The C library. */
export function openLibc(): Library {
  if (!HAS_FDS) {
    throw new UnsupportedError(
      `File descriptors and their sockets need Linux, not ${Deno.build.os}`,
    );
  }
  const name = android ? "libc.so" : "libc.so.6";
  const library = openLibrary("the C library", [name], "glibc 2.28 or later is needed");
  if (!errnoCell) {
    // Found before any call is made, since finding it could change it.
    const getter = android ? "__errno" : "__errno_location";
    const locate = library.bind(getter, libcSymbols[getter]) as () => Deno.PointerObject;
    errnoCell = new Int32Array(Deno.UnsafePointerView.getArrayBuffer(locate(), 4));
  }
  return library;
}

export const libc: Bound<typeof libcSymbols> = systemSymbols(libcSymbols, openLibc);

/** The error number of the last call. Read it before anything else is done. */
export function errno(): number {
  return errnoCell![0]!;
}

export function systemError(call: string, code: number, action: string): DriverError {
  const reason = readCString(libc.strerror(code));
  return new DriverError(`Cannot ${action}: ${call} failed: ${reason} (errno ${code})`, call, code);
}

/** `result`, unless it reports a failure. */
export function succeeded(call: string, result: number | bigint, action: string): number {
  if (result < 0) throw systemError(call, errno(), action);
  return Number(result);
}

export type Stat = Struct<typeof libcStructs.statx>;

const EMPTY_PATH: Uint8Array<ArrayBuffer> = new Uint8Array(1);

/** What the kernel knows about an fd, or `undefined` if it is not open. */
export function statFd(fd: number): Stat | undefined {
  const stat = new Struct(libcStructs.statx);
  const result = libc.statx(fd, EMPTY_PATH, LIBC.AT_EMPTY_PATH, LIBC.STATX_BASIC_STATS, stat);
  if (result < 0 && errno() === LIBC.EBADF) return undefined;
  succeeded("statx", result, `examine fd ${fd}`);
  return stat;
}

export function isKind(stat: Stat | undefined, kind: number): boolean {
  return stat !== undefined && (stat.get("stx_mode") & LIBC.S_IFMT) === kind;
}

export function sameFile(a: Stat | undefined, b: Stat | undefined): boolean {
  return a !== undefined && b !== undefined &&
    (["stx_ino", "stx_dev_major", "stx_dev_minor"] as const).every((id) => a.get(id) === b.get(id));
}

/** A close-on-exec copy of `fd`. */
export function duplicate(fd: number): number {
  return succeeded("fcntl", libc.fcntl(fd, LIBC.F_DUPFD_CLOEXEC, 0), `duplicate fd ${fd}`);
}
