// The explicit way: every export, import and semaphore by hand.
import { GLContext, MemoryObject, Semaphore, VulkanDevice } from "../mod.ts";

using gl = GLContext.open({ driverDir: Deno.args[0] });
using vulkan = VulkanDevice.open({ matching: gl });
using image = vulkan.createImage({ width: 2, height: 1, format: "rgba8unorm" });

using handle = image.export();
using memory = MemoryObject.import(gl, handle, image.allocation);
using texture = memory.createTexture({ width: 2, height: 1, format: "rgba8unorm" });
console.log(`The handle is ${handle.state}`);

image.write(Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8));

if (vulkan.sharesSemaphores && gl.supports("GL_EXT_semaphore_fd")) {
  using vulkanReady = vulkan.createSemaphore();
  using vulkanDone = vulkan.createSemaphore();
  using readyHandle = vulkanReady.export();
  using doneHandle = vulkanDone.export();
  using ready = Semaphore.import(gl, readyHandle);
  using done = Semaphore.import(gl, doneHandle);

  vulkanReady.signal({ images: [[image, "general"]] });
  ready.wait({ textures: [[texture, "general"]] });
  texture.write(texture.read().reverse());
  done.signal({ textures: [[texture, "general"]] });
  vulkanDone.wait({ images: [[image, "general"]] });
} else {
  texture.write(texture.read().reverse());
  gl.finish();
}

console.log(image.read().join());
