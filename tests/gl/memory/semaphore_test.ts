import assert from "node:assert/strict";
import { InteropError, Semaphore, UnsupportedError } from "../../../mod.ts";
import { LAYOUTS } from "../../../src/image/layouts.ts";
import { assertBytes, noise, pairOf, RGBA, RGBA_SIZE, texels, throws } from "../../support/data.ts";
import { DESTINATION, keepBusy, rawVulkan, submitIn } from "../../support/raw_vulkan.ts";
import { MESA_GL, onEachStack, SEMAPHORES } from "../../support/stacks.ts";
import { memfd } from "../../support/system.ts";
import { SLOW } from "../../support/shaders.ts";

/** One semaphore as each API has it. */
function semaphoreOf({ gl, vulkan }) {
  const theirs = vulkan.createSemaphore();
  using handle = theirs.export();
  const ours = Semaphore.import(gl, handle);
  assert.equal(handle.state, "transferred");
  return { vulkan: theirs, gl: ours };
}

const options = { needs: SEMAPHORES };

onEachStack("GL's wait holds its read back until Vulkan's slow work is done", (gpu) => {
  const { image, texture } = pairOf(gpu);
  const ready = semaphoreOf(gpu);
  const clear = rawVulkan(gpu.vulkan, "vkCmdClearColorImage");
  // Taken once, so that the driver has nothing left to prepare when it counts.
  texture.read();
  const busy = keepBusy(gpu.vulkan);
  submitIn(gpu.vulkan, [[image, DESTINATION]], (commands) => {
    busy(commands);
    clear(
      commands,
      image.handle,
      DESTINATION,
      new Float32Array(4).fill(0.2),
      1,
      Uint32Array.of(1, 0, 1, 0, 1),
    );
  });
  ready.vulkan.signal();
  ready.gl.wait({ textures: [[texture, "general"]] });
  assertBytes(texture.read(), new Uint8Array(RGBA_SIZE).fill(51));
}, options);

onEachStack("Vulkan's wait holds its read back until GL's slow work is done", (gpu) => {
  const { image, texture } = pairOf(gpu);
  const done = semaphoreOf(gpu);
  image.read();
  gpu.gl.createShader(SLOW).draw(texture, { value: 0.2 });
  done.gl.signal({ textures: [[texture, "general"]] });
  done.vulkan.wait({ images: [[image, "general"]] });
  assertBytes(image.read(), new Uint8Array(RGBA_SIZE).fill(51));
}, options);

onEachStack("an image changes hands in every layout", (gpu) => {
  const [ready, done] = [semaphoreOf(gpu), semaphoreOf(gpu)];
  for (const [layout, { attachment }] of Object.entries(LAYOUTS)) {
    const format = attachment === "depth" ? "depth32float-stencil8" : "rgba8unorm";
    const { image, texture } = pairOf(gpu, { ...RGBA, format });
    const [first, second] = [1, 2].map((seed) => texels(format, 33 * 17, seed));
    image.write(first);
    ready.vulkan.signal({ images: [[image, layout]] });
    ready.gl.wait({ textures: [[texture, layout]] });
    if (layout !== "undefined" && attachment !== "depth") {
      assertBytes(texture.read(), first, layout);
    }
    texture.write(second);
    const back = layout === "undefined" ? "general" : layout;
    done.gl.signal({ textures: [[texture, back]] });
    done.vulkan.wait({ images: [[image, back]] });
    assertBytes(image.read(), second, layout);
  }
}, options);

onEachStack(
  "a wait without a signal, and a second signal, are refused before the driver",
  (gpu) => {
    const { vulkan, gl } = semaphoreOf(gpu);
    for (const [signaller, waiter] of [[vulkan, gl], [gl, vulkan]]) {
      throws(() => waiter.wait(), InteropError, /no signal has been submitted/);
      signaller.signal();
      throws(() => signaller.signal(), InteropError, /nothing has waited/);
      waiter.wait();
      gpu.finish();
    }
  },
  options,
);

onEachStack("wrong lists, layouts and values are refused, and use up no signal", (gpu) => {
  const { image, texture } = pairOf(gpu);
  const { vulkan, gl } = semaphoreOf(gpu);
  image.write(noise(RGBA_SIZE));
  vulkan.signal();
  for (
    const [wrong, cause] of [
      [{ textures: [texture] }, /must be an array/],
      [{ textures: [[texture, "fast"]] }, /layout must be one of/],
      [{ textures: [[texture, "depth-stencil-attachment"]] }, /does not suit/],
      [{ textures: [[texture, "general"], [texture, "general"]] }, /twice/],
      [{ textures: [[image, "general"]] }, /must be a Texture/],
      [{ buffers: [texture] }, /must be a GLBuffer/],
      [{ value: 1n }, /only a D3D12 fence/],
    ]
  ) throws(() => gl.wait(wrong), TypeError, cause);
  gl.wait({ textures: [[texture, "general"]] });
  assertBytes(texture.read(), noise(RGBA_SIZE));
}, options);

onEachStack("without semaphores, the error says what to do instead", ({ gl, vulkan }) => {
  using handle = memfd(16);
  // Zink 26 lists the extension over a Vulkan that shares none.
  if (!gl.supports("GL_EXT_semaphore_fd")) {
    throws(
      () => Semaphore.import(gl, handle),
      UnsupportedError,
      /GL_EXT_semaphore_fd.*gl.finish\(\)/,
    );
  }
  assert(!vulkan.sharesSemaphores);
  throws(
    () => vulkan.createSemaphore(),
    UnsupportedError,
    /VK_KHR_external_semaphore_fd.*finish\(\)/,
  );
}, { stacks: [MESA_GL] });
