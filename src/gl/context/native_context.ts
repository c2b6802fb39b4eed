// The seam between the library and the ways in which a GL context comes to be.

import type { eglSymbols } from "../../../ffi/egl.ts";
import type { Bound } from "../../../ffi/loader.ts";

export type Egl = Bound<typeof eglSymbols>;

/** Desktop OpenGL, or OpenGL ES. */
export type GLApi = "gl" | "gles";

/** The versions to ask for, best first: some drivers give exactly what is asked. */
export const VERSIONS: Readonly<Record<GLApi, readonly (readonly [number, number])[]>> = {
  gl: [[4, 6], [4, 5], [4, 3], [3, 3]],
  gles: [[3, 2], [3, 1]],
};

export interface NativeContext {
  /** Contexts of different window systems cannot be current on one thread together. */
  readonly system: "egl" | "glx" | "wgl" | "unknown";
  /** Whether this library made it. */
  readonly owned?: true | undefined;
  /** Its display, if it is EGL's. */
  readonly egl?: { readonly functions: Egl; readonly display: bigint } | undefined;
  getProcAddress(name: string): Deno.PointerValue;
  isCurrent(): boolean;
  makeCurrent(): void;
  /** Makes no context current. It is called only while this one is. */
  release(): void;
  destroy(): void;
  /** Whether the window system's extension list has `name`. */
  hasExtension?(name: string): boolean;
  /** The UUIDs of its device by some route other than GL, for drivers that report zeros. */
  identify?(): { deviceUUID?: string | undefined; driverUUID?: string | undefined } | undefined;
}

/** One device on which a headless context may be made. */
export interface Adapter {
  /** Tried only if no adapter before it gave a context, since it would be one of them again. */
  readonly fallback?: boolean | undefined;
  /** Whether it is known to be the CPU. */
  readonly software?: boolean | undefined;
  create(api: GLApi): NativeContext;
}

/** The adapters of the system's driver or of the one in `driverDir`, hardware first. */
export type Platform = (driverDir: string | undefined) => Adapter[];
