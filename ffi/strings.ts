import { addressOf } from "./struct.ts";

/** `text` as null-terminated UTF-8. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(text + "\0") as Uint8Array<ArrayBuffer>;
}

/** `text` as null-terminated UTF-16. */
export function wideString(text: string): Uint16Array<ArrayBuffer> {
  return Uint16Array.from({ length: text.length + 1 }, (_, index) => text.charCodeAt(index) || 0);
}

/** An array of `char *`, followed in the same buffer by the strings that it points to. */
export function cStringArray(texts: readonly string[]): Uint8Array<ArrayBuffer> {
  const strings = texts.map(cString);
  let at = strings.length * 8;
  const bytes = new Uint8Array(new ArrayBuffer(strings.reduce((sum, s) => sum + s.length, at + 1)));
  const pointers = new BigUint64Array(bytes.buffer, 0, strings.length);
  const base = addressOf(bytes);
  strings.forEach((string, index) => {
    pointers[index] = base + BigInt(at);
    bytes.set(string, at);
    at += string.length;
  });
  return bytes;
}

/** The string in a `char` array. */
export function decodeCString(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
}

/** The string at `pointer`, or `""` for null. */
export function readCString(pointer: Deno.PointerValue): string {
  return pointer ? Deno.UnsafePointerView.getCString(pointer) : "";
}
