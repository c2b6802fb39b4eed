// Calls that a GPU needs, and whose absence a software driver does not show in its bytes.
import { spy } from "../support/spy.ts";
import assert from "node:assert/strict";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { VK } from "../../ffi/mod.ts";
import { Struct } from "../../ffi/struct.ts";
import { DisposedError, FrameReceiver, FrameSender, GL, Gpu } from "../../mod.ts";
import { internal } from "../../src/base/resource.ts";
import { assertBytes, noise, pairOf, RGBA, RGBA_SIZE, texels, throws } from "../support/data.ts";
import { eventually, ownStreams, sleep } from "../support/processes.ts";
import { COPY } from "../support/shaders.ts";
import { MESA_GLES, onEachStack } from "../support/stacks.ts";

const names = (calls) => calls.map(([name]) => name);

/** Vulkan's commands in a word each, with each change of queue family. */
function story(body) {
  return spy.record(/^vk(Cmd|QueueSubmit|\w+MappedMemory)/, body).flatMap(([name, values]) => {
    if (name !== "vkCmdPipelineBarrier") return name.replace(/^vk(Cmd)?/, "");
    const [, , stage, , , memory, , buffer, , image] = values;
    if (memory) {
      const access = Struct.element(vkStructs.VkMemoryBarrier, memory, 0).get("dstAccessMask");
      return stage === VK.PIPELINE_STAGE_HOST_BIT && access === VK.ACCESS_HOST_READ_BIT
        ? "host"
        : [];
    }
    const layout = buffer ? vkStructs.VkBufferMemoryBarrier : vkStructs.VkImageMemoryBarrier;
    const barrier = Struct.element(layout, buffer ?? image, 0);
    if (barrier.get("srcQueueFamilyIndex") === VK.QUEUE_FAMILY_EXTERNAL) return "acquire";
    return barrier.get("dstQueueFamilyIndex") === VK.QUEUE_FAMILY_EXTERNAL ? "release" : [];
  }).join(" ");
}

onEachStack("new memory is cleared, and every command acquires and releases it", ({ vulkan }) => {
  let image, buffer;
  for (
    const [wanted, body] of [
      ["ClearColorImage release", () => image = vulkan.createImage(RGBA)],
      [
        "ClearDepthStencilImage release",
        () => vulkan.createImage({ ...RGBA, format: "depth16unorm" }),
      ],
      ["FillBuffer release", () => buffer = vulkan.createBuffer({ size: 8 })],
      ["acquire CopyBufferToImage release", () => image.write(noise(RGBA_SIZE))],
      ["acquire CopyImageToBuffer release host", () => image.read()],
      ["acquire CopyBuffer release", () => buffer.write(noise(8))],
      ["acquire CopyBuffer release host", () => buffer.read()],
      [
        "acquire acquire release release",
        () => vulkan.submit(() => {}, { images: [image], buffers: [buffer] }),
      ],
    ]
  ) assert.equal(story(body), `${wanted} QueueSubmit`);
});

onEachStack("staging memory that is not coherent is flushed and invalidated", ({ vulkan }) => {
  for (const type of vulkan[internal].allocator.types) {
    type.flags &= ~VK.MEMORY_PROPERTY_HOST_COHERENT_BIT;
  }
  const buffer = vulkan.createBuffer({ size: 8 });
  assert.match(story(() => buffer.write(noise(8))), /^FlushMappedMemoryRanges .* QueueSubmit$/);
  assert.match(story(() => buffer.read()), /QueueSubmit InvalidateMappedMemoryRanges$/);
});

onEachStack("what a kernel or shader stores is followed by a memory barrier", (gpu) => {
  const [stored, target] = [0, 1].map(() => pairOf(gpu, { ...RGBA, format: "r32float" }).texture);
  const head = "layout(r32f, binding = 0) uniform writeonly image2D stored;";
  const store = "imageStore(stored, ivec2(0), vec4(1));";
  const kernel = gpu.gl.createKernel(
    `layout(local_size_x = 1) in; ${head} void main() { ${store} }`,
  );
  const shader = gpu.gl.createShader(
    `${head} out vec4 color; void main() { ${store} color = vec4(1); }`,
  );
  for (
    const body of [() => kernel.dispatch(1, { stored }), () => shader.draw(target, { stored })]
  ) {
    const calls = spy.record(/^gl(Dispatch|DrawArrays|MemoryBarrier)/, body);
    assert.deepEqual(calls.slice(1), [["glMemoryBarrier", [GL.ALL_BARRIER_BITS]]]);
  }
});

for (const sync of [undefined, "host"]) {
  onEachStack(
    `a receiver releases a frame only once its GPU is done (${sync ?? "default"} sync)`,
    async (gpu, stack) => {
      using _streams = ownStreams();
      using theirs = Gpu.open({ ...stack.options, sync });
      using sender = FrameSender.open(gpu, "s", RGBA);
      using receiver = await FrameReceiver.connect(theirs, "s", { lossless: true });
      await sender.send(() => {});
      await sender.send(() => {});
      const [frame, other] = [await receiver.receive(), await receiver.receive()];
      const calls = [];
      let busy = true;
      spy.intercept = (name) => {
        if (/^(sendmsg|close|glClientWaitSync)$/.test(name)) calls.push(name);
        if (busy && name === "glClientWaitSync") return { value: GL.TIMEOUT_EXPIRED };
      };
      try {
        frame.dispose();
        await eventually(() => calls.length > 3);
        assert(!calls.includes("sendmsg"));
        busy = false;
        await eventually(() => calls.includes("sendmsg"));
        // Closing the socket releases all.
        calls.length = 0;
        receiver.dispose();
        assert(other.disposed && calls.indexOf("glClientWaitSync") === 0);
        await eventually(() => sender.receivers === 0);
      } finally {
        spy.intercept = undefined;
      }
    },
  );
}

onEachStack(
  "a frame, and a late receiver's copy, are announced only once Vulkan is done",
  async (gpu) => {
    using _streams = ownStreams();
    using sender = FrameSender.open(gpu, "s", RGBA);
    const join = () => FrameReceiver.connect(gpu, "s", { lossless: true });
    using _first = await join();
    using _second = await join();
    const calls = [];
    spy.intercept = (name) =>
      void calls.push(/^(vkQueueSubmit|vkWaitForFences|sendmsg)$/.test(name) ? name : []);
    try {
      await sender.send(() => {});
      using _late = await join();
    } finally {
      spy.intercept = undefined;
    }
    assert.equal(calls.flat().join(" ").match(/vkWaitForFences sendmsg/g).length, 2);
    assert.doesNotMatch(calls.flat().join(" "), /vkQueueSubmit sendmsg/);
  },
);

onEachStack(
  "a receiver that goes waits for its GPU, also with only the release pending",
  async (gpu) => {
    using _streams = ownStreams();
    using sender = FrameSender.open(gpu, "s", RGBA);
    const { texture } = pairOf(gpu);
    const receiver = await FrameReceiver.connect(gpu, "s");
    await sender.send(() => {});
    gpu.gl.createShader(COPY).draw(texture, { source: (await receiver.receive()).texture });
    const calls = [];
    spy.during((name, [, , nanoseconds]) => {
      // Only a patient wait sees the end of the work.
      if (name === "glClientWaitSync" && nanoseconds < 1e9) return { value: GL.TIMEOUT_EXPIRED };
      if (/^(glClientWaitSync|close)$/.test(name)) calls.push(name);
    }, () => receiver.dispose());
    assert.equal(calls[0], "glClientWaitSync");
    await eventually(() => sender.receivers === 0);
    await sleep(10);
  },
);

onEachStack("no driver is given the name or handle of what has been freed", (gpu) => {
  const { image, texture } = pairOf(gpu);
  image.dispose();
  texture.dispose();
  throws(() => image[internal].handle, DisposedError, /disposed/);
  throws(() => texture[internal].id, DisposedError, /disposed/);
});

onEachStack("a format that OpenGL ES cannot return is converted in strips", (gpu) => {
  using image = gpu.createImage({ width: 1100, height: 1000, format: "r8snorm" });
  const bytes = texels("r8snorm", 1100 * 1000, 1);
  image.write(bytes);
  const read = (texture) => assertBytes(texture.read({ y: 3 }), bytes.subarray(3300));
  const calls = spy.record(/^glReadPixels/, () => image.withGL(read));
  assert.equal(names(calls).length, 5);
  assert(calls.every(([, values]) => values[6].length < 5 << 20));
}, { stacks: [MESA_GLES] });
