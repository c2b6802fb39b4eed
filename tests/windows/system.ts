// Windows calls that the library has no use for.
import { lazySymbols, Library } from "../../ffi/loader.ts";

const fn = (result, ...parameters) => ({ parameters, result });
const from = (name, table) =>
  lazySymbols(table, (key, definition) => Library.load(name).bind(key, definition));

export const kernel = from("kernel32.dll", {
  CloseHandle: fn("i32", "usize"),
  CreateEventW: fn("usize", "pointer", "i32", "i32", "buffer"),
  GetHandleInformation: fn("i32", "usize", "buffer"),
  OpenEventW: fn("usize", "u32", "i32", "buffer"),
  SetEvent: fn("i32", "usize"),
  SetHandleInformation: fn("i32", "usize", "u32", "u32"),
  VirtualQuery: fn("usize", "usize", "buffer", "usize"),
  WaitForSingleObject: fn("u32", "usize", "u32"),
});

const user = from("user32.dll", {
  FindWindowExW: fn("usize", "usize", "usize", "buffer", "buffer"),
  IsWindowVisible: fn("i32", "usize"),
});

/** Whether each top-level window of the class STATIC is visible. */
export function windows() {
  const name = Uint16Array.from("STATIC\0", (each) => each.charCodeAt(0));
  const found = [];
  for (let window = 0n; (window = user.FindWindowExW(0n, window, name, null));) {
    found.push(user.IsWindowVisible(window) !== 0);
  }
  return found;
}
