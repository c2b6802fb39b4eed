/**
 * The base of every error of this library, apart from `TypeError` and `RangeError` for wrong
 * arguments. It is thrown itself for a call that is made at the wrong time.
 *
 * ```ts
 * import { Gpu, InteropError } from "../../mod.ts";
 *
 * try {
 *   Gpu.open({ device: "no such device" });
 * } catch (error) {
 *   if (!(error instanceof InteropError)) throw error;
 *   console.log(error.message);
 * }
 * ```
 */
export class InteropError extends Error {
  /** The name of the class. */
  override name: string = "InteropError";
}

/** A library, extension, permission or feature is missing. The message says what to do. */
export class UnsupportedError extends InteropError {
  /** The name of the class. */
  override name: string = "UnsupportedError";
}

/** A handle is closed, transferred, or not what it is said to be. */
export class HandleError extends InteropError {
  /** The name of the class. */
  override name: string = "HandleError";
}

/** An object was used after it, or what it was made from, was disposed. */
export class DisposedError extends InteropError {
  /** The name of the class. */
  override name: string = "DisposedError";
}

/** A GL, EGL, Vulkan or system call failed, or a wait for the GPU timed out. */
export class DriverError extends InteropError {
  /** The name of the class. */
  override name: string = "DriverError";
  /** The C name of the call. */
  readonly call: string;
  /** The GL or EGL error, `VkResult` or system error number. Zero where the call gave none. */
  readonly code: number;

  /** Describes a failure of `call`. */
  constructor(message: string, call: string, code: number) {
    super(message);
    this.call = call;
    this.code = code;
  }
}

/** The `cause` of an `UnsupportedError` about an image that might be shared if it were made otherwise. */
export const MISMATCH: string = "GL and Vulkan disagree on the layout";

/** `text` with its control characters escaped, so that printing it cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (each) => "\\u" + each.charCodeAt(0).toString(16).padStart(4, "0"),
  );
}

/** A value of the user's, as it appears in a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return printable(JSON.stringify(value));
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const kind = printable(String(value.constructor?.name ?? "Object"));
  return `${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}`;
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
