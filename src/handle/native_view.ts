/** Typed arrays over native memory, which can be emptied before that memory goes. */
export class NativeView {
  readonly #buffer: ArrayBuffer;

  constructor(address: Deno.PointerObject, size: number) {
    this.#buffer = Deno.UnsafePointerView.getArrayBuffer(address, size);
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
