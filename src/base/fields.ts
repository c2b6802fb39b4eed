// Checks of the keys in what users pass in. A key that is ignored would change a result in silence.
import { record } from "./arguments.ts";
import { show } from "./errors.ts";

/** Whether `value` is a literal. An instance, such as an image, is passed for some of its members. */
function isLiteral(name: string, value: object, keys: readonly string[]): boolean {
  const prototype = Object.getPrototypeOf(record(name, value));
  if (prototype === Object.prototype || prototype === null) return true;
  if (keys.some((key) => key in value)) return false;
  throw new TypeError(`${name} must be an object with ${keys.join(", ")}, not ${show(value)}`);
}

/** Returns `value`, which must have no key but `keys`. */
export function optionsOf<T extends object>(
  value: T,
  keys: readonly string[],
  name: string = "The options",
): T {
  if (!isLiteral(name, value, keys)) return value;
  for (const key in value) {
    if (keys.includes(key) || value[key] === undefined) continue;
    throw new TypeError(`${name} must not have ${show(key)}. The choices are: ${keys.join(", ")}`);
  }
  return value;
}

function stem(key: string): string {
  return key.toLowerCase().replace(/[_-]/g, "").replace(/(s|count)$/, "");
}

/** Returns `value`, which may be part of the user's own data, but must not misspell one of `keys`. */
export function descriptionOf<T extends object>(
  value: T,
  keys: readonly string[],
  name: string,
): T {
  if (!isLiteral(name, value, keys)) return value;
  for (const key in value) {
    if (keys.includes(key)) continue;
    const meant = keys.find((each) => stem(each) === stem(key));
    if (meant === undefined || meant in value) continue;
    throw new TypeError(`${name} must not have ${show(key)}. Write ${meant}`);
  }
  return value;
}
