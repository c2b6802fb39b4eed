// Checks of what users pass in. Each returns the value, or throws TypeError or RangeError.
//
// Reading an argument can run the user's code, and the user can change it during a wait. So a call
// first reads all its arguments, once, into plain values, and only then checks its objects.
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

const MAX_LIST: number = 2 ** 20;

/** A plain copy of an array or typed array, and of the arrays in it. */
export function listed<T>(name: string, value: ArrayLike<T>, depth: number = 1): T[] {
  const length = integer(`The length of ${name}`, value.length, 0, MAX_LIST);
  const copy: T[] = [];
  for (let index = 0; index < length; index++) {
    const each = value[index]!;
    copy.push(depth && Array.isArray(each) ? listed(name, each, depth - 1) as T : each);
  }
  return copy;
}

/** {@link listed}, for what must be an array. */
export function list<T>(name: string, value: readonly T[]): T[] {
  if (Array.isArray(value)) return listed(name, value);
  throw new TypeError(`${name} must be an array, not ${show(value)}`);
}

export function callable<T>(name: string, value: T): T {
  if (typeof value === "function") return value;
  throw new TypeError(`${name} must be a function, not ${show(value)}`);
}

const ASYNC_FUNCTION: unknown = Object.getPrototypeOf(async () => {});

/** Calls a user's callback, to which `argument` is lent until it returns. */
export function callNow<A, R>(callback: (argument: A) => R, argument: A): R {
  if (Object.getPrototypeOf(callback) !== ASYNC_FUNCTION) {
    const result = callback(argument);
    if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
    // What it goes on to do will fail, and this error has said why.
    Promise.resolve(result).catch(() => {});
  }
  throw new TypeError(
    "The callback must not be async: GL has the resource only until it returns. Await before or after",
  );
}

export function instance<T>(name: string, value: unknown, kind: { name: string; prototype: T }): T {
  if (Object.prototype.isPrototypeOf.call(kind.prototype, value as object)) return value as T;
  throw new TypeError(`${name} must be a ${kind.name}, not ${show(value)}`);
}

const TYPED_ARRAY: object = Object.getPrototypeOf(Uint8Array.prototype);

/** A view of the same memory as `value`. It runs no code of the user's, such as a getter. */
export function bytesOf(name: string, value: unknown): Uint8Array<ArrayBuffer> {
  let extent: [buffer: ArrayBuffer, offset?: number, length?: number];
  if (ArrayBuffer.isView(value)) {
    const plain = Object.getPrototypeOf(value) === Uint8Array.prototype &&
      !Object.hasOwn(value, "length");
    if (plain && (value as Uint8Array).length) return value as Uint8Array<ArrayBuffer>;
    const kind = value instanceof DataView ? DataView.prototype : TYPED_ARRAY;
    extent = ["buffer", "byteOffset", "byteLength"].map((key) =>
      Reflect.get(kind, key, value)
    ) as typeof extent;
  } else if (value instanceof ArrayBuffer || value instanceof SharedArrayBuffer) {
    extent = [value as ArrayBuffer];
  } else throw new TypeError(`${name} must be a typed array or an ArrayBuffer, not ${show(value)}`);
  if (
    extent[0] instanceof ArrayBuffer && Reflect.get(ArrayBuffer.prototype, "detached", extent[0])
  ) {
    throw new TypeError(`${name} is detached: its memory has gone`);
  }
  return new Uint8Array(...extent);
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
