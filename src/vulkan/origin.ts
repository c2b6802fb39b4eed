// What travels with a handle to memory that this device exported.
import { type ImageShape, imageShape } from "../image/descriptors.ts";
import { UnsupportedError } from "../base/errors.ts";
import type { MemoryOrigin, Scratch } from "../handle/origin.ts";
import { type Resource, takeOver } from "../base/resource.ts";
import { BufferObject } from "./buffer_object.ts";
import type { Core } from "./core.ts";
import { ImageObject } from "./image_object.ts";
import type { SharedObject } from "./shared_object.ts";

/** A multiple of any driver's alignment. */
const PROBE_OFFSET: number = 1 << 20;
const SUBJECT: string = "a probe of the driver";

function scratch(device: Resource, core: Core, kind: "image" | "buffer"): Scratch | undefined {
  if (device.disposed) return undefined;
  const offset = PROBE_OFFSET;
  const memorySource = { dedicated: false };
  using stack = new DisposableStack();
  try {
    const object = kind === "image"
      ? ImageObject.create(
        core,
        imageShape({ width: 1, height: 1, format: "rgba8unorm", offset }),
        memorySource,
        SUBJECT,
      )
      : BufferObject.create(core, 4, offset, memorySource, SUBJECT);
    stack.defer(() => object.destroy());
    const handle = stack.use(object.export(device, originOf(device, object)));
    return {
      handle,
      allocation: object.backing.allocation,
      offset,
      [Symbol.dispose]: takeOver(stack),
    };
  } catch (error) {
    if (error instanceof UnsupportedError) return undefined;
    throw error;
  }
}

export function originOf(device: Resource, object: SharedObject, image?: ImageShape): MemoryOrigin {
  const { core, backing: { allocation } } = object;
  return { use: "memory", allocation, image, scratch: (kind) => scratch(device, core, kind) };
}
