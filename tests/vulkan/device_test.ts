import assert from "node:assert/strict";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { Struct } from "../../ffi/struct.ts";
import { FdHandle, GLContext, InteropError, UnsupportedError, VulkanDevice } from "../../mod.ts";
import { assertBytes, noise, rejects, RGBA, RGBA_SIZE, throws } from "../support/data.ts";
import { keepBusy, rawVulkan } from "../support/raw_vulkan.ts";
import { ANGLE, MESA_GL, onEachStack, SEMAPHORES, test } from "../support/stacks.ts";
import { validationMessages } from "../support/validation.ts";

onEachStack("the validation layer is on, and tests hear it", ({ vulkan }) => {
  const buffer = vulkan.createBuffer({ size: 64 });
  const fill = (commands) =>
    rawVulkan(vulkan, "vkCmdFillBuffer")(commands, buffer.handle, 0n, 64n, 1);
  // Two writes with no barrier between them, which only synchronisation validation can see.
  vulkan.submit((commands) => (fill(commands), fill(commands)), { buffers: [buffer] });
  assert.match(validationMessages(), /SYNC-HAZARD-WRITE.AFTER.WRITE/);
  const info = new Struct(vkStructs.VkFenceCreateInfo, { flags: 0x8000 });
  const fence = new BigUint64Array(1);
  if (!rawVulkan(vulkan, "vkCreateFence")(vulkan.handle, info, null, fence)) {
    rawVulkan(vulkan, "vkDestroyFence")(vulkan.handle, fence[0], null);
  }
  assert.match(validationMessages(), /VUID-VkFenceCreateInfo-flags-parameter/);
});

test("a device that is not GL's is refused, and both are named", () => {
  using gl = GLContext.open(MESA_GL.options);
  throws(
    () => VulkanDevice.open({ matching: gl, driverDir: ANGLE.options.driverDir }),
    UnsupportedError,
    /GL on "llvmpipe.*Vulkan on "SwiftShader/,
  );
});

test("a driverDir gives that driver alone, and leaves the system's as it was", () => {
  assert.deepEqual(VulkanDevice.list(ANGLE.options).map((each) => /^\w+/.exec(each.name)[0]), [
    "SwiftShader",
  ]);
  assert(VulkanDevice.list().some((each) => each.name.startsWith("llvmpipe")));
  throws(
    () => VulkanDevice.open({ device: "Voodoo" }),
    UnsupportedError,
    /Choose from: .*llvmpipe/,
  );
  throws(() => VulkanDevice.open({ driverDir: "/nonexistent" }), UnsupportedError, /nonexistent/);
});

onEachStack("new images and buffers are all zeros", ({ vulkan }) => {
  for (let round = 0; round < 3; round++) {
    using image = vulkan.createImage(RGBA);
    using buffer = vulkan.createBuffer({ size: RGBA_SIZE });
    for (const each of [image, buffer]) {
      assertBytes(each.read(), new Uint8Array(RGBA_SIZE));
      each.write(noise(RGBA_SIZE));
    }
  }
});

onEachStack("a second device imports images and buffers, at any offset", ({ gl, vulkan }) => {
  using other = VulkanDevice.open({ matching: gl, validation: true });
  for (
    const placement of [{ dedicated: true }, { dedicated: false }, {
      dedicated: false,
      offset: 65536,
    }]
  ) {
    for (
      const [kind, descriptor] of [["Image", { ...RGBA, ...placement }], ["Buffer", {
        size: RGBA_SIZE,
        ...placement,
      }]]
    ) {
      using ours = vulkan[`create${kind}`](descriptor);
      using handle = FdHandle.adopt(ours.export().release());
      using theirs = other[`import${kind}`](handle, ours.allocation, descriptor);
      assert.equal(handle.state, "transferred");
      ours.write(noise(RGBA_SIZE, 1));
      assertBytes(theirs.read(), noise(RGBA_SIZE, 1));
      theirs.write(noise(RGBA_SIZE, 2));
      assertBytes(ours.read(), noise(RGBA_SIZE, 2));
      throws(() => theirs.export(), UnsupportedError, /it was imported/);
    }
  }
});

onEachStack("a second device waits on an imported semaphore", ({ gl, vulkan }) => {
  using other = VulkanDevice.open({ matching: gl, validation: true });
  const ours = vulkan.createBuffer({ size: 4 });
  const theirs = other.importBuffer(ours.export(), ours.allocation, { size: 4 });
  const semaphore = vulkan.createSemaphore();
  const imported = other.importSemaphore(semaphore.export());
  const busy = keepBusy(vulkan);
  vulkan.submit((commands) => {
    busy(commands);
    rawVulkan(vulkan, "vkCmdFillBuffer")(commands, ours.handle, 0n, 4n, 0x04030201);
  }, { buffers: [ours] });
  semaphore.signal();
  imported.wait();
  assertBytes(theirs.read(), [1, 2, 3, 4]);
}, { needs: SEMAPHORES });

onEachStack(
  "a submit callback that throws, or uses the device, leaves it working",
  ({ vulkan }) => {
    const image = vulkan.createImage(RGBA);
    image.write(noise(RGBA_SIZE));
    throws(
      () => vulkan.submit(() => image.read(), { images: [image] }),
      InteropError,
      /inside its submit/,
    );
    assert.throws(() => vulkan.submit(() => assert.fail("mine"), { images: [image] }), /mine/);
    const doomed = vulkan.createImage(RGBA);
    assert.throws(() => vulkan.submit(() => doomed.dispose(), { images: [doomed] }), /disposed/);
    assertBytes(image.read(), noise(RGBA_SIZE));
  },
);

onEachStack(
  "an async read leaves the event loop free, and sees what was there when it was asked",
  async ({ vulkan }) => {
    const image = vulkan.createImage(RGBA);
    image.write(noise(RGBA_SIZE));
    vulkan.submit(keepBusy(vulkan));
    const order = [];
    const timer = new Promise((resolve) => setTimeout(() => resolve(order.push("timer"))));
    const reading = image.readAsync();
    throws(() => image.write(noise(RGBA_SIZE, 2)), InteropError, /readAsync/);
    assertBytes(await reading, noise(RGBA_SIZE));
    order.push("read");
    await timer;
    assert.deepEqual(order, ["timer", "read"]);
    await rejects(image.readAsync({ width: 99 }), RangeError, /width/);
  },
);

onEachStack("dedicated memory is imported for an identical object only", ({ vulkan }) => {
  const image = vulkan.createImage({ ...RGBA, dedicated: true });
  const buffer = vulkan.createBuffer({ size: 1024, dedicated: true });
  using first = image.export();
  using second = buffer.export();
  throws(
    () => vulkan.importImage(first, image.allocation, { ...RGBA, format: "rgba8unorm-srgb" }),
    RangeError,
    /format must be rgba8unorm/,
  );
  throws(
    () => vulkan.importBuffer(second, buffer.allocation, { size: 16 }),
    RangeError,
    /size must be 1024/,
  );
  assert.equal(vulkan.importBuffer(second, buffer.allocation, { size: 1024 }).size, 1024);
});

onEachStack("a recorded copy is not reused for a region that differs in one way", ({ vulkan }) => {
  const shape = { width: 4, height: 4, layers: 2, mipLevels: 2, format: "r8unorm" };
  const image = vulkan.createImage(shape);
  const first = { level: 0, x: 0, y: 0, z: 0, width: 1, height: 1, depth: 1 };
  Object.keys(first).forEach((name, index) => {
    const second = { ...first, [name]: first[name] + 1 };
    const bytes = new Uint8Array(second.width * second.height * second.depth).fill(index + 1);
    image.write(Uint8Array.of(200), first);
    image.write(bytes, second);
    assertBytes(image.read(first), Uint8Array.of(bytes.length > 1 ? index + 1 : 200), name);
    assertBytes(image.read(second), bytes, name);
  });
}, { stacks: [MESA_GL] });
