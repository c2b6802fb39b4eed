// The images of a sender. It grows so that there is always one that no receiver holds.
import type { ImageDescriptor } from "../descriptors.ts";
import { internal } from "../resource.ts";
import type { Gpu } from "../shared/gpu.ts";
import type { SharedImage } from "../shared/shared_image.ts";

export interface Slot {
  readonly id: number;
  readonly image: SharedImage;
  /** How many hold it: receivers, and the sender while it is being drawn or is the newest frame. */
  holds: number;
}

export class Ring {
  readonly #gpu: Gpu;
  readonly #onDrop: (slot: Slot) => void;
  readonly #slots: Map<number, Slot> = new Map();
  #descriptor: ImageDescriptor;

  constructor(gpu: Gpu, descriptor: ImageDescriptor, onDrop: (slot: Slot) => void) {
    this.#gpu = gpu;
    this.#onDrop = onDrop;
    this.#descriptor = descriptor;
    this.#add(descriptor);
  }

  get descriptor(): ImageDescriptor {
    return this.#descriptor;
  }

  /** If the new size cannot be had, nothing changes. Old images go once they are released. */
  resize(width: number, height: number): void {
    if (width === this.#descriptor.width && height === this.#descriptor.height) return;
    const descriptor = { ...this.#descriptor, width, height };
    this.#add(descriptor);
    this.#descriptor = descriptor;
    for (const slot of this.#slots.values()) this.#tidy(slot);
  }

  /** A slot that nobody holds, held once. */
  take(): Slot {
    const slot = [...this.#slots.values()].find((each) => !each.holds && this.#fits(each)) ??
      this.#add(this.#descriptor);
    slot.holds++;
    return slot;
  }

  release(slot: Slot): void {
    slot.holds--;
    this.#tidy(slot);
  }

  #add(descriptor: ImageDescriptor): Slot {
    let id = 0;
    while (this.#slots.has(id)) id++;
    const slot = { id, image: this.#gpu.createImage(descriptor), holds: 0 };
    this.#slots.set(id, slot);
    return slot;
  }

  /** A draw callback may have disposed its texture. */
  #fits({ image }: Slot): boolean {
    const { width, height } = this.#descriptor;
    return image.width === width && image.height === height && !image[internal].gl.disposed;
  }

  #tidy(slot: Slot): void {
    if (slot.holds || this.#fits(slot) || !this.#slots.delete(slot.id)) return;
    this.#onDrop(slot);
    slot.image.dispose();
  }

  [Symbol.dispose](): void {
    for (const { image } of this.#slots.values()) image.dispose();
    this.#slots.clear();
  }
}
