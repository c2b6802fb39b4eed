// Reads the objects that users pass in. A key that is ignored would change a result in silence.
import { record } from "./arguments.ts";
import { show } from "./errors.ts";

/** Whether `value` is a literal. An instance, such as an image, is passed for some of its members. */
function isLiteral(name: string, value: object, keys: readonly string[]): boolean {
  const prototype = Object.getPrototypeOf(record(name, value));
  if (prototype === Object.prototype || prototype === null) return true;
  if (keys.some((key) => key in value)) return false;
  throw new TypeError(`${name} must be an object with ${keys.join(", ")}, not ${show(value)}`);
}

/** Each of `keys` that has a value, read once. */
function copyOf<T extends object>(value: T, keys: readonly string[]): T {
  const copy: Partial<T> = {};
  for (const key of keys as readonly (keyof T)[]) {
    const found = value[key];
    if (found !== undefined) copy[key] = found;
  }
  return copy as T;
}

/** A plain copy of `value`, which must have no key but `keys`. */
export function optionsOf<T extends object>(
  value: T,
  keys: readonly string[],
  name: string = "The options",
): T {
  if (!isLiteral(name, value, keys)) return copyOf(value, keys);
  for (const key in value) {
    if (keys.includes(key) || value[key] === undefined) continue;
    throw new TypeError(`${name} must not have ${show(key)}. The choices are: ${keys.join(", ")}`);
  }
  return copyOf(value, keys);
}

function stem(key: string): string {
  return key.toLowerCase().replace(/[_-]/g, "").replace(/(s|count)$/, "");
}

/** Other APIs' words for something that changes the bytes. */
export interface ForeignWords {
  /** Separated by spaces. Case, underscores and plurals do not count. */
  readonly words: string;
  /** The field that means the same. Beside that field, the word is taken for a note of the user's. */
  readonly field?: string | undefined;
  /** What to do, if there is no such field. */
  readonly advice?: string | undefined;
  /** The values that ask for nothing. */
  readonly neutral?: readonly unknown[] | undefined;
}

const stems: WeakMap<readonly ForeignWords[], Map<string, ForeignWords>> = new WeakMap();

function foreignWord(key: string, table: readonly ForeignWords[]): ForeignWords | undefined {
  if (!stems.has(table)) {
    stems.set(
      table,
      new Map(table.flatMap((row) => row.words.split(" ").map((word) => [stem(word), row]))),
    );
  }
  return stems.get(table)!.get(stem(key));
}

/**
 * A plain copy of `value`. It may be part of the user's own data, but must not misspell one of `keys`,
 * or ask for something in `foreign` words.
 */
export function descriptionOf<T extends object>(
  value: T,
  keys: readonly string[],
  name: string,
  foreign: readonly ForeignWords[],
): T {
  isLiteral(name, value, keys);
  const copy = copyOf(value, keys);
  for (const key in value) {
    if (keys.includes(key)) continue;
    const meant = keys.find((each) => stem(each) === stem(key));
    const row = meant === undefined ? foreignWord(key, foreign) : { field: meant };
    const found = row && value[key];
    if (found === undefined || found === null || typeof found === "function") continue;
    const { field, advice = `Write ${field}`, neutral = [] } = row as ForeignWords;
    const beside = copy[field as keyof T];
    if (
      beside === undefined
        ? neutral.includes(found)
        : meant || typeof beside !== typeof found || beside === found
    ) continue;
    throw new TypeError(`${name} must not have ${show(key)}. ${advice}`);
  }
  return copy;
}

/**
 * `T` with every field there, and none `undefined`.
 * @ignore
 */
export type Settled<T> = { [K in keyof T]-?: Exclude<T[K], undefined> };
