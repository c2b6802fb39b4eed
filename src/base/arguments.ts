// Checks of what users pass in. Each returns the value, or throws TypeError or RangeError.
import { show } from "./errors.ts";

/** Memory to copy from or into: any typed array, `DataView` or `ArrayBuffer`. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

export function integer(
  name: string,
  value: unknown,
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value !== "number") {
    throw new TypeError(`${name} must be a number, not ${show(value)}`);
  }
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const limit = most === Number.MAX_SAFE_INTEGER ? "2^53 - 1" : most;
  const range = least === most ? least : `an integer from ${least} to ${limit}`;
  throw new RangeError(`${name} must be ${range}, not ${value}`);
}

export function flag(name: string, value: unknown): boolean | undefined {
  if (value === undefined || typeof value === "boolean") return value;
  throw new TypeError(`${name} must be true or false, not ${show(value)}`);
}

/** A string that C can take. */
export function text(name: string, value: unknown): string {
  if (typeof value !== "string") {
    throw new TypeError(`${name} must be a string, not ${show(value)}`);
  }
  if (value.includes("\0")) throw new TypeError(`${name} must not contain a NUL character`);
  return value;
}

export function oneOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new TypeError(`${name} must be one of ${choices.map(show).join(", ")}, not ${show(value)}`);
}

export function keyOf<T extends string>(
  name: string,
  value: unknown,
  table: Readonly<Record<T, unknown>>,
): T {
  if (typeof value === "string" && Object.hasOwn(table, value)) return value as T;
  return oneOf(name, value, Object.keys(table) as T[]);
}

export function record<T>(name: string, value: T): T {
  if (typeof value === "object" && value !== null) return value;
  throw new TypeError(`${name} must be an object, not ${show(value)}`);
}

export function list<T>(name: string, value: readonly T[]): readonly T[] {
  if (Array.isArray(value)) return value;
  throw new TypeError(`${name} must be an array, not ${show(value)}`);
}

export function callable<T>(name: string, value: T): T {
  if (typeof value === "function") return value;
  throw new TypeError(`${name} must be a function, not ${show(value)}`);
}

export function instance<T>(name: string, value: unknown, kind: { name: string; prototype: T }): T {
  if (Object.prototype.isPrototypeOf.call(kind.prototype, value as object)) return value as T;
  throw new TypeError(`${name} must be a ${kind.name}, not ${show(value)}`);
}

/** A view of the same memory as `value`. */
export function bytesOf(name: string, value: unknown): Uint8Array<ArrayBuffer> {
  if (value instanceof Uint8Array && value.length) return value as Uint8Array<ArrayBuffer>;
  const view = ArrayBuffer.isView(value) ? value : undefined;
  const buffer = (view ? view.buffer : value) as ArrayBuffer;
  if (!view && !(value instanceof ArrayBuffer || value instanceof SharedArrayBuffer)) {
    throw new TypeError(`${name} must be a typed array or an ArrayBuffer, not ${show(value)}`);
  }
  if (!buffer.byteLength && buffer.detached) {
    throw new TypeError(`${name} is detached: its memory has gone`);
  }
  return new Uint8Array(buffer, view?.byteOffset, view?.byteLength);
}

/** Whether `value` is one of Deno's pointer objects. */
export function isPointer(value: unknown): value is Deno.PointerObject {
  try {
    return typeof value === "object" &&
      Deno.UnsafePointer.value(value as Deno.PointerObject) !== 0n;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** An address or native handle that is not null, as a bigint. */
export function pointerValue(name: string, value: unknown): bigint {
  if (isPointer(value)) return BigInt(Deno.UnsafePointer.value(value));
  if (typeof value === "number") return BigInt(integer(name, value, 1));
  if (typeof value !== "bigint") {
    throw new TypeError(`${name} must be a pointer or a bigint, not ${show(value)}`);
  }
  if (value > 0n && value < 2n ** 64n) return value;
  throw new RangeError(`${name} must be from 1 to 2^64 - 1, not ${value}`);
}
