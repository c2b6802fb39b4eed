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

/** A plain copy of `value`, which may be part of the user's own data, but must not misspell one of `keys`. */
export function descriptionOf<T extends object>(
  value: T,
  keys: readonly string[],
  name: string,
): T {
  if (!isLiteral(name, value, keys)) return copyOf(value, keys);
  for (const key in value) {
    if (keys.includes(key)) continue;
    const meant = keys.find((each) => stem(each) === stem(key));
    if (meant === undefined || meant in value) continue;
    throw new TypeError(`${name} must not have ${show(key)}. Write ${meant}`);
  }
  return copyOf(value, keys);
}
