import { flag, instance, integer, pointerValue } from "../base/arguments.ts";
import { InteropError, UnsupportedError } from "../base/errors.ts";
import { optionsOf } from "../base/fields.ts";
import {
  alive,
  internal,
  type Labelled,
  labelOf,
  RefCount,
  Resource,
  soleLabel,
} from "../base/resource.ts";
import { allocateMemory, type ClientMemory, MAX_SIZE, openMemory } from "./client_memory.ts";
import { FdHandle, ownFd } from "./fd_handle.ts";
import type { HandleState } from "./handle.ts";
import { NativeView } from "./native_view.ts";
import { duplicate } from "./posix.ts";

/** How to allocate a {@link ClientBuffer}. */
export interface ClientBufferOptions extends Labelled {
  /** On Linux, whether it can be exported. True by default; some drivers pin only private memory. */
  readonly exportable?: boolean | undefined;
}

/** Client memory that lives until its ClientBuffer and every GL buffer on it have gone. */
export class ClientStore extends RefCount {
  readonly memory: ClientMemory;
  readonly #views: Set<NativeView>;
  /** Whether there has ever been a view, which a Deno read or write may still hold. */
  #lent: boolean = false;

  constructor(memory: ClientMemory) {
    const views = new Set<NativeView>();
    super(() => {
      if (![...views].map((view) => view.revoke()).every(Boolean)) return;
      memory.free(this.#lent);
      for (const view of views) view.keepTaken();
    });
    this.memory = memory;
    this.#views = views;
  }

  /** A view of `address`, which is this memory or a mapping of it, until {@link ClientStore.close}. */
  open(address: Deno.PointerObject, size: number): NativeView {
    const view = new NativeView(address, size);
    this.#views.add(view);
    this.#lent = true;
    return view;
  }

  /** Empties a view. Returns false if it has escaped, in which case the memory is never freed. */
  close(view: NativeView): boolean {
    return view.revoke() && this.#views.delete(view);
  }
}

/**
 * Memory of the application's that GL can use as a buffer, through an `ExternalBuffer`. It is freed
 * once it is disposed and the last such buffer is too.
 *
 * ```ts
 * import { ClientBuffer } from "../../mod.ts";
 *
 * using client = ClientBuffer.allocate(4096);
 * client.bytes().fill(1);
 * ```
 */
export class ClientBuffer extends Resource {
  /** In bytes. */
  readonly size: number;
  /** @ignore */
  readonly [internal]: ClientStore;
  #view: NativeView | undefined;

  private constructor(memory: ClientMemory, size: number, label: string | undefined) {
    const store = new ClientStore(memory);
    super("ClientBuffer", label, () => store.release());
    this[internal] = store;
    this.size = size;
  }

  /** Allocates up to 2 GiB - 1: an `AHardwareBuffer` on Android, elsewhere page-aligned zeros. */
  static allocate(size: number, options: ClientBufferOptions = {}): ClientBuffer {
    const given = optionsOf(options, ["exportable", "label"]);
    const label = labelOf(given);
    const exportable = flag("exportable", given.exportable) ?? true;
    return new ClientBuffer(
      allocateMemory(integer("size", size, 1, MAX_SIZE), exportable),
      size,
      label,
    );
  }

  /** Stands for an `EGLClientBuffer`, which the caller keeps alive, and frees afterwards. */
  static borrow(
    eglClientBuffer: Deno.PointerObject | bigint,
    size: number,
    options?: Labelled,
  ): ClientBuffer {
    const pointer = Deno.UnsafePointer.create(pointerValue("eglClientBuffer", eglClientBuffer))!;
    return new ClientBuffer(
      { eglClientBuffer: pointer, free(): void {} },
      integer("size", size, 1),
      soleLabel(options),
    );
  }

  /** Opens what {@link ClientBuffer.export} gave, or any memfd sealed against shrinking. It is transferred. */
  static import(
    handle: FdHandle,
    options: Labelled & { readonly size?: number } = {},
  ): ClientBuffer {
    const ownership = instance("The handle", handle, FdHandle)[internal];
    const given = optionsOf(options, ["size", "label"]);
    const label = labelOf(given);
    if (given.size !== undefined) integer("size", given.size, 1, MAX_SIZE);
    const [memory, size] = openMemory(ownership.peek("import"), given.size, ownership);
    ownership.consume("a ClientBuffer");
    return new ClientBuffer(memory, size, label);
  }

  /** `"owned"`, or `"closed"` once it is disposed. */
  get state(): HandleState {
    return this.disposed ? "closed" : "owned";
  }

  /** The CPU's view of the memory, which becomes empty when that goes. Finish GL's work first. */
  bytes(): Uint8Array<ArrayBuffer> {
    const store = alive(this)[internal];
    if (!store.memory.address) {
      throw new UnsupportedError(
        `Cannot view ${this}: it is borrowed. Map an ExternalBuffer on it`,
      );
    }
    this.#view ??= store.open(store.memory.address, this.size);
    if (this.#view.escaped) {
      throw new InteropError(`Cannot view ${this}: its ArrayBuffer was transferred`);
    }
    return this.#view.bytes();
  }

  /** Returns an fd to the same memory, for {@link ClientBuffer.import} in another process. */
  export(): FdHandle {
    const { fd } = alive(this)[internal].memory;
    if (fd !== undefined) return ownFd(duplicate(fd), this.label);
    throw new UnsupportedError(
      `Cannot export ${this}: only exportable memory allocated on Linux has an fd`,
    );
  }

  /** @ignore */
  protected override details(): object {
    return { state: this.state, size: this.size };
  }
}
