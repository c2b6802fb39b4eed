// kernel32, and its errors.
import type { Bound, Library } from "../../ffi/loader.ts";
import { kernel32Symbols } from "../../ffi/win32.ts";
import { DriverError } from "../base/errors.ts";
import { openLibrary, systemSymbols } from "../base/libraries.ts";

export function windowsLibrary(name: string): Library {
  const library = openLibrary(name, [name], "This needs Windows");
  // Bound before any call is made, since binding it could change what it returns.
  if (name === "kernel32.dll") library.bind("GetLastError", kernel32Symbols.GetLastError);
  else void kernel32.GetLastError;
  return library;
}

export const kernel32: Bound<typeof kernel32Symbols> = systemSymbols(
  kernel32Symbols,
  () => windowsLibrary("kernel32.dll"),
);

/** `result`, unless it is the zero with which a Windows call fails. */
export function nonZero<T>(call: string, result: T, action: string): NonNullable<T> {
  if (result) return result;
  const code = kernel32.GetLastError();
  throw new DriverError(`Cannot ${action}: ${call} failed with Windows error ${code}`, call, code);
}
