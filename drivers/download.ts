/**
 * Downloads a driver build from your own URLs, checks it and keeps it.
 *
 * ```ts ignore
 * import { Gpu } from "../mod.ts";
 * import { downloadDriver } from "./download.ts";
 *
 * const driverDir = await downloadDriver({
 *   builds: {
 *     "linux-x86_64": {
 *       "libEGL.so": { url: "https://example.com/angle/libEGL.so", sha256: "…" },
 *       "libGLESv2.so": { url: "https://example.com/angle/libGLESv2.so", sha256: "…" },
 *     },
 *   },
 * });
 * using gpu = Gpu.open({ driverDir });
 * ```
 *
 * @module
 */
import { download } from "jsr:@denosaurs/plug@1.1.0/download";
import { type DownloadOptions, installDriver } from "./install.ts";

export type { DownloadOptions, DriverFile } from "./install.ts";

/**
 * Returns a `driverDir` with this platform's build, downloading it the first time. The digests are
 * checked on every call, and a failed or altered download leaves nothing behind. It needs
 * `--allow-net`, `--allow-read`, `--allow-write` and `--allow-env`.
 */
export function downloadDriver(options: DownloadOptions): Promise<string> {
  return installDriver(options, (url, location) => download({ url, location, cache: "reloadAll" }));
}
