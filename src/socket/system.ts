import type { Bound } from "../../ffi/loader.ts";
import { LIBC, libcStructs } from "../../ffi/libc.ts";
import { SOCKET, socketSymbols } from "../../ffi/sockets.ts";
import { cString } from "../../ffi/strings.ts";
import { Struct } from "../../ffi/struct.ts";
import { libc, openLibc, type Stat } from "../handle/posix.ts";
import { systemSymbols } from "../base/libraries.ts";

/** The socket and file calls. Off Linux, each throws `UnsupportedError`. */
export const sys: Bound<typeof socketSymbols> = systemSymbols(socketSymbols, openLibc);

/** What is at `path`, without following a link. */
export function statPath(path: string): Stat | undefined {
  const stat = new Struct(libcStructs.statx);
  const result = libc.statx(
    SOCKET.AT_FDCWD,
    cString(path),
    SOCKET.AT_SYMLINK_NOFOLLOW,
    LIBC.STATX_BASIC_STATS,
    stat,
  );
  return result < 0 ? undefined : stat;
}
