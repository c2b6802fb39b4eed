// What a context offers, by its version and extension list. An address proves nothing: Mesa gives
// one for any name.
import { GL } from "../../../ffi/generated/gl_constants.ts";
import { glProviders } from "../../../ffi/generated/gl_providers.ts";
import { readCString } from "../../../ffi/strings.ts";
import { type DeviceInfo, formatId } from "../../device/devices.ts";
import { glDriver } from "../../device/drivers.ts";
import { printable, UnsupportedError } from "../../base/errors.ts";
import type { GLApi, NativeContext } from "./native_context.ts";
import type { BoundGL } from "./bound_gl.ts";

const SOFTWARE: RegExp = /llvmpipe|softpipe|SwiftShader|Basic Render|GDI Generic/;
const OLDEST: Readonly<Record<GLApi, number>> = { gl: 3.3, gles: 3.1 };

export class Capabilities {
  readonly api: GLApi;
  /** Major and minor, as 4.5. */
  readonly version: number;
  readonly versionText: string;
  readonly renderer: string;
  readonly extensions: Set<string> = new Set();
  readonly #features: Set<string>;
  readonly #offered: Record<string, boolean> = {};

  /** Reads the context that is current. */
  constructor(gl: BoundGL) {
    this.versionText = readCString(gl.glGetString(GL.VERSION));
    this.renderer = readCString(gl.glGetString(GL.RENDERER));
    this.api = this.versionText.startsWith("OpenGL ES") ? "gles" : "gl";
    this.version = Number(/\d\.\d/.exec(this.versionText)?.[0] ?? 0);
    if (this.version < OLDEST[this.api]) {
      throw new UnsupportedError(
        `Cannot use ${this}: OpenGL 3.3 or OpenGL ES 3.1 is needed. Ask for a newer context`,
      );
    }
    const count = new Int32Array(1);
    gl.glGetIntegerv(GL.NUM_EXTENSIONS, count);
    for (let index = 0; index < count[0]!; index++) {
      this.extensions.add(readCString(gl.glGetStringi(GL.EXTENSIONS, index)));
    }
    this.#features = new Set(this.extensions);
    for (let tenths = 10; tenths / 10 <= this.version; tenths++) {
      this.#features.add(this.api + (tenths / 10).toFixed(1));
    }
  }

  toString(): string {
    return printable(`${this.renderer} (${this.versionText})`);
  }

  /** Whether it has an extension, or a version such as `"gl4.3"` or `"gles3.2"`. */
  has(feature: string): boolean {
    return this.#features.has(feature);
  }

  offers(command: string): boolean {
    return this.#offered[command] ??= glProviders[command]!.split(" ")
      .some((way) => way.split("+").every((feature) => this.has(feature)));
  }

  lacks(command: string): UnsupportedError {
    const ways = glProviders[command]!.split(" ").join(" or ").replaceAll("+", " with ")
      .replace(/\bgles(?=\d)/g, "OpenGL ES ").replace(/\bgl(?=\d)/g, "OpenGL ");
    return new UnsupportedError(
      `Cannot call ${command}: it needs ${ways}, which ${this} lacks. Use another api or driver`,
    );
  }

  /** Throws `UnsupportedError` unless it has `extension`. */
  require(extension: string, action: string, remedy: string = "Use a driver that has it"): void {
    if (this.extensions.has(extension)) return;
    throw new UnsupportedError(`Cannot ${action}: ${this} lacks ${extension}. ${remedy}`);
  }

  /** The identity of the context's device. */
  identify(gl: BoundGL, native: NativeContext): DeviceInfo {
    const number = (name: number): number => {
      const out = new Uint32Array(1);
      gl.glGetIntegerv(name, out);
      return out[0]!;
    };
    const id = (size: number, read: (out: Uint8Array<ArrayBuffer>) => void): string | undefined => {
      const out = new Uint8Array(size);
      read(out);
      return formatId(out);
    };
    let devices: (string | undefined)[] = [];
    let driverUUID: string | undefined;
    if (this.offers("glGetUnsignedBytevEXT")) {
      devices = Array.from(
        { length: number(GL.NUM_DEVICE_UUIDS_EXT) },
        (_, at) =>
          id(GL.UUID_SIZE_EXT, (out) => gl.glGetUnsignedBytei_vEXT(GL.DEVICE_UUID_EXT, at, out)),
      );
      driverUUID = id(GL.UUID_SIZE_EXT, (out) => gl.glGetUnsignedBytevEXT(GL.DRIVER_UUID_EXT, out));
    }
    const other = devices.some(Boolean) ? undefined : native.identify?.();
    const luid = (this.has("GL_EXT_memory_object_win32") || this.has("GL_EXT_semaphore_win32")) &&
      id(GL.LUID_SIZE_EXT, (out) => gl.glGetUnsignedBytevEXT(GL.DEVICE_LUID_EXT, out));
    return Object.freeze({
      name: this.renderer,
      version: this.versionText,
      ...glDriver(this.renderer, this.versionText),
      software: SOFTWARE.test(this.renderer),
      deviceUUIDs: [...devices, other?.deviceUUID].filter((uuid) => uuid !== undefined),
      driverUUID: other?.driverUUID ?? driverUUID,
      ...(luid ? { luid, nodeMask: number(GL.DEVICE_NODE_MASK_EXT) } : {}),
    });
  }
}
