import { callable } from "../arguments.ts";
import type { GLBuffer } from "../gl/buffer.ts";
import type { GLContext } from "../gl/context.ts";
import { MemoryObject } from "../gl/memory_object.ts";
import type { Texture } from "../gl/texture.ts";
import { alive, internal } from "../resource.ts";
import type { VulkanBuffer } from "../vulkan/buffer.ts";
import type { VulkanImage } from "../vulkan/image.ts";
import { type SharedObject, usable } from "../vulkan/shared_object.ts";
import { type HandOff, type Parcel, parcelOf, rest } from "./hand_off.ts";

/** The Vulkan half and the GL half of one shared resource. */
export class Link<G extends Texture | GLBuffer = Texture | GLBuffer> {
  readonly handOff: HandOff;
  readonly gl: G;
  readonly parcel: Parcel;
  readonly #vulkan: VulkanImage | VulkanBuffer;

  /** Takes over `vulkan`, also if it throws. `alias` makes the GL half in the same memory. */
  constructor(
    handOff: HandOff,
    gl: GLContext,
    vulkan: VulkanImage | VulkanBuffer,
    alias: (memory: MemoryObject) => G,
  ) {
    using stack = new DisposableStack();
    this.#vulkan = stack.use(vulkan);
    using handle = vulkan.export();
    using memory = MemoryObject.import(gl, handle, vulkan.allocation);
    this.handOff = handOff;
    this.gl = alias(memory);
    this.parcel = parcelOf([this.gl[internal]], [vulkan[internal]]);
    rest(this.gl[internal]);
    stack.move();
  }

  /** Throws unless it can go to GL now. */
  assertFree(): void {
    alive(this.gl);
    // If GL has it already, the hand-off has the better message.
    if (!this.handOff.inCallback) usable<SharedObject>(this.#vulkan, "change");
  }

  withGL<R>(callback: (half: G) => R): R {
    this.assertFree();
    return this.handOff.exclusive(this.parcel, callable("The callback", callback), this.gl);
  }

  dispose(): void {
    this.gl.dispose();
    this.#vulkan.dispose();
  }
}
