import { LIBC } from "../../ffi/libc.ts";
import { HAS_FDS, libc } from "./posix.ts";

/**
 * Puts zero pages of our own at an address for good. A pending Deno read or write holds the address
 * of its buffer, emptied or not, and nothing tells when it is over. So memory that a view was lent
 * over gives up its pages, but never its addresses.
 */
export function occupy(address: bigint, size: number, how: "FIXED" | "FIXED_NOREPLACE"): void {
  const start = address - address % BigInt(libc.getpagesize());
  const length = address - start + BigInt(size);
  const flags = LIBC.MAP_PRIVATE | LIBC.MAP_ANONYMOUS | LIBC.MAP_NORESERVE | LIBC[`MAP_${how}`];
  const access = LIBC.PROT_READ | LIBC.PROT_WRITE;
  const found = libc.mmap(Deno.UnsafePointer.create(start), length, access, flags, -1, 0n);
  // Before Linux 4.17, the address of MAP_FIXED_NOREPLACE is only a hint.
  if (found !== -1n && found !== start) libc.munmap(Deno.UnsafePointer.create(found), length);
}

/** Typed arrays over native memory, which can be emptied before that memory goes. */
export class NativeView {
  readonly #buffer: ArrayBuffer;
  readonly #address: bigint;
  readonly #size: number;

  constructor(address: Deno.PointerObject, size: number) {
    this.#buffer = Deno.UnsafePointerView.getArrayBuffer(address, size);
    this.#address = BigInt(Deno.UnsafePointer.value(address));
    this.#size = size;
  }

  /** Takes its addresses, if a driver has just unmapped them. */
  keepTaken(): void {
    if (HAS_FDS) occupy(this.#address, this.#size, "FIXED_NOREPLACE");
  }

  /** Whether the user has moved the memory into an `ArrayBuffer` that cannot be reached from here. */
  get escaped(): boolean {
    return this.#buffer.detached;
  }

  bytes(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#buffer);
  }

  /** Detaches every view. If it returns false, one has escaped and the memory must stay for good. */
  revoke(): boolean {
    if (this.escaped) return false;
    this.#buffer.transfer(0);
    return true;
  }
}
