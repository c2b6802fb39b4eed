// Drivers that fail. No driver here fails on demand, so calls to the real ones are intercepted.
import { spy } from "../support/spy.ts";
import assert from "node:assert/strict";
import { VK } from "../../ffi/mod.ts";
import {
  ClientBuffer,
  DriverError,
  ExternalBuffer,
  FdHandle,
  FrameSender,
  GL,
  GLContext,
  Gpu,
  HandleSocket,
  InteropError,
  MemoryObject,
  Semaphore,
  VulkanDevice,
} from "../../mod.ts";
import {
  assertBytes,
  memoryOf,
  noise,
  pairOf,
  rejects,
  RGBA,
  RGBA_SIZE,
  throws,
} from "../support/data.ts";
import { COPY } from "../support/shaders.ts";
import {
  BUFFERS,
  MESA_GL,
  onEachStack,
  PINNING,
  SEMAPHORES,
  STACKS,
  test,
} from "../support/stacks.ts";
import { c, census, fdsTo, isOpen, withSpareFds } from "../support/system.ts";

const everything = () => ({ ...census(), objects: spy.counts() });

function assertWorks(gpu, image = gpu.createImage(RGBA)) {
  using _ = image;
  image.write(noise(RGBA_SIZE, 1));
  image.withGL((texture) => {
    assertBytes(texture.read(), noise(RGBA_SIZE, 1));
    texture.write(noise(RGBA_SIZE, 2));
  });
  assertBytes(image.read(), noise(RGBA_SIZE, 2));
}

/** `attempt(make)` prepares, and gives `make` the constructor. Each of its native steps fails in turn. */
function failEachStep(attempt, settle = () => {}) {
  attempt((construct) => construct().dispose());
  settle();
  // ANGLE closes fds some time after their objects, so those are counted when the test ends.
  const before = spy.counts();
  for (let step = 0, intercept; !intercept || intercept.failed; step++) {
    intercept = spy.failing(step);
    attempt((construct, handle) => {
      try {
        spy.during(intercept, construct).dispose();
      } catch (error) {
        assert(
          error instanceof InteropError && intercept.failed,
          `${intercept.failed}: ${error.stack}`,
        );
        assert(!handle || (handle.state === "owned" && isOpen(handle.fd)), intercept.failed);
      }
    });
    settle();
    assert.deepEqual(spy.counts(), before, `after ${intercept.failed}, step ${step}`);
    assert(step || intercept.failed, "No step could be made to fail");
  }
}

// A failure leads to EGL's fallback display. Mesa 25 keeps an fd for each display, for good.
spy.during(spy.failing(0), () => GLContext.open(MESA_GL.options)).dispose();

for (const { name, options } of STACKS) {
  test(`each native step of opening a device may fail, and leaves nothing [${name}]`, () => {
    for (const kind of [GLContext, VulkanDevice, Gpu]) {
      failEachStep((make) => make(() => kind.open(options)));
    }
  });
}

onEachStack("each native step of each constructor may fail, and leaves nothing", (gpu, { has }) => {
  const { gl, vulkan } = gpu;
  const [image, buffer] = [vulkan.createImage(RGBA), vulkan.createBuffer({ size: 64 })];
  const semaphore = has[SEMAPHORES] && vulkan.createSemaphore();
  using client = ClientBuffer.allocate(64);
  const plain = (construct) => (make) => make(construct);
  const importing = (from, construct) => (make) => {
    using handle = FdHandle.adopt(from.export().release());
    make(() => construct(handle), handle);
  };
  const inMemory = (from, construct) => (make) => {
    using memory = memoryOf(gl, from);
    make(() => construct(memory));
  };
  for (
    const attempt of [
      plain(() => gpu.createImage(RGBA)),
      plain(() => vulkan.createBuffer({ size: 64 })),
      plain(() => image.export()),
      plain(() => gl.createShader(COPY)),
      plain(() => gl.createKernel("layout(local_size_x = 1) in; void main() {}")),
      plain(() => ClientBuffer.allocate(64)),
      plain(() => HandleSocket.listen(`\0faults-${Deno.pid}`)),
      importing(client, (handle) => ClientBuffer.import(handle)),
      importing(image, (handle) => handle.clone()),
      importing(image, (handle) => MemoryObject.import(gl, handle, image.allocation)),
      importing(image, (handle) => vulkan.importImage(handle, image.allocation, RGBA)),
      importing(buffer, (handle) => vulkan.importBuffer(handle, buffer.allocation, { size: 64 })),
      inMemory(image, (memory) => memory.createTexture(RGBA)),
      has[BUFFERS] && plain(() => gpu.createBuffer({ size: 64 })),
      has[PINNING] && plain(() => ExternalBuffer.create(gl, client)),
      semaphore && plain(() => vulkan.createSemaphore()),
      semaphore && importing(semaphore, (handle) => Semaphore.import(gl, handle)),
      semaphore && importing(semaphore, (handle) => vulkan.importSemaphore(handle)),
    ].filter(Boolean)
  ) failEachStep(attempt, () => assertWorks(gpu));
});

onEachStack("each native step of opening a stream may fail, and leaves the name free", (gpu) => {
  for (let step = 0, intercept; !intercept || intercept.failed; step++) {
    const open = () => FrameSender.open(gpu, "faults", RGBA);
    try {
      spy.during(intercept = spy.failing(step), open).dispose();
    } catch (error) {
      assert(error instanceof InteropError, `${intercept.failed}: ${error.stack}`);
    }
    open().dispose();
  }
});

onEachStack("each native step of a hand-off may fail, and the next one is right", (gpu) => {
  const copy = gpu.gl.createShader(COPY);
  const [a, b] = [gpu.createImage(RGBA), gpu.createImage(RGBA)];
  const round = (seed) => {
    a.write(noise(RGBA_SIZE, seed));
    gpu.withGL([a, b], ([source, target]) => copy.draw(target, { source }));
    assertBytes(b.read(), noise(RGBA_SIZE, seed));
  };
  for (let step = 0, intercept; !intercept || intercept.failed; step++) {
    try {
      spy.during(intercept = spy.failing(step), () => round(step * 2));
    } catch (error) {
      assert(error instanceof DriverError, `${intercept.failed}: ${error.stack}`);
    }
    round(step * 2 + 1);
  }
});

onEachStack("running out of memory names the call and the code", (gpu) => {
  for (
    const [call, failure, text] of [
      [
        "vkAllocateMemory",
        { value: VK.ERROR_OUT_OF_DEVICE_MEMORY },
        /VK_ERROR_OUT_OF_DEVICE_MEMORY/,
      ],
      ["glTexStorageMem2DEXT", { glError: GL.OUT_OF_MEMORY }, /GL_OUT_OF_MEMORY/],
    ]
  ) {
    const create = () =>
      spy.during(
        (name) => name === call && failure,
        () => gpu.createImage({ ...RGBA, label: "big" }),
      );
    assert.throws(create, {
      name: "DriverError",
      call,
      code: failure.value ?? failure.glError,
      message: text,
    });
  }
  assertWorks(gpu);
});

onEachStack("at the limit of open files, creation fails clearly and works again later", (gpu) => {
  assertWorks(gpu);
  const before = spy.counts();
  const outcomes = [0, 1, 2, 3, 4, 5].map((spare) => {
    try {
      assertWorks(gpu, withSpareFds(spare, () => gpu.createImage(RGBA)));
      return "made";
    } catch (error) {
      assert(error instanceof InteropError, error);
      assert.match(error.message, /open|file/);
      return "refused";
    }
  });
  assert.deepEqual([outcomes[0], outcomes[5], spy.counts()], ["refused", "made", before]);
  // Given the last fd, lavapipe 26 fails inside vkAllocateMemory and forgets to close it.
  if (parseInt(gpu.vulkan.info.driverVersion) >= 26) c.close(fdsTo(/llvmpipe memory/).at(-1));
});

/** Opens a pair that has done some work, has `misuse` break and dispose it, and counts what is left. */
function broken(name, misuse) {
  for (const stack of STACKS) {
    test(`${name} [${stack.name}]`, async () => {
      const before = everything();
      using gpu = Gpu.open({ ...stack.options, timeout: 2000 });
      const image = gpu.createImage(RGBA);
      image.write(noise(RGBA_SIZE));
      try {
        await misuse(gpu, image);
      } finally {
        spy.intercept = undefined;
      }
      gpu.dispose();
      assert.deepEqual(everything(), before);
    });
  }
}

broken("a lost device gives errors with a remedy, and can be disposed", (gpu, image) => {
  gpu.finish();
  spy.intercept = (name) =>
    /^vk(QueueSubmit|WaitForFences)$/.test(name) && { value: VK.ERROR_DEVICE_LOST };
  for (
    const use of [
      () => image.read(),
      () => image.write(noise(RGBA_SIZE)),
      () => gpu.createImage(RGBA),
    ]
  ) {
    throws(use, DriverError, /VK_ERROR_DEVICE_LOST.*open it again/);
  }
  gpu.dispose();
});

broken("a device that is disposed inside its submit callback is freed", (gpu) => {
  assert.throws(() => gpu.vulkan.submit(() => gpu.dispose()), { name: "DisposedError" });
});

broken("a lost context, which reports errors for ever, hangs nothing", (gpu, image) => {
  spy.intercept = (name) => name === "glGetError" && { value: GL.CONTEXT_LOST };
  throws(() => image.withGL((texture) => texture.read()), DriverError, /GL_CONTEXT_LOST/);
  gpu.dispose();
});

broken(
  "a fence that does not signal gives a time-out, and nothing in use is freed",
  async (gpu, image) => {
    const doomed = gpu.createImage(RGBA);
    gpu.vulkan.submit(() => {}, { images: [doomed.vulkan] });
    const waits = { vkWaitForFences: VK.TIMEOUT, glClientWaitSync: GL.TIMEOUT_EXPIRED };
    const limits = new Set();
    spy.intercept = (name, values) =>
      name in waits && (limits.add(values.at(-1)), { value: waits[name] });
    for (
      const use of [() => image.read(), () => gpu.vulkan.finish(), () => gpu.gl.finish()]
    ) throws(use, DriverError, /timed out.*2000 ms/);
    assert.deepEqual([...limits].filter(Boolean), [2_000_000_000n]);
    const { vkImage } = spy.counts();
    doomed.dispose();
    assert.equal(spy.counts().vkImage, vkImage);
    spy.intercept = undefined;
    assertBytes(await image.readAsync(), noise(RGBA_SIZE));
    assert.equal(spy.counts().vkImage, vkImage - 1);
    gpu.gl.finish();
  },
);

onEachStack("an async wait times out too", async (gpu) => {
  spy.intercept = (name) => name === "glClientWaitSync" && { value: GL.TIMEOUT_EXPIRED };
  await rejects(
    gpu.finishAsync().finally(() => spy.intercept = undefined),
    DriverError,
    /timed out/,
  );
  gpu.finish();
}, { options: { timeout: 200 } });

onEachStack("a garbage collection before every native call changes nothing", (_, stack) => {
  const [litter, seen] = [[], new Set()];
  const collect = (name) => {
    if (!/^(vk|egl|glShaderSource|glImport|statx)/.test(name)) return;
    globalThis.gc({ type: seen.has(name) ? "minor" : "major" });
    seen.add(name);
    // What has been freed is taken again, and overwritten.
    litter.splice(
      0,
      99,
      ...[8, 16, 32, 64, 128, 512, 16384].flatMap((size) =>
        [1, 2, 3].map(() => new Uint8Array(new ArrayBuffer(size)).fill(0xAB))
      ),
    );
  };
  spy.during(collect, () => {
    using gpu = Gpu.open(stack.options);
    assertWorks(gpu);
    gpu.gl.createShader(COPY).draw(pairOf(gpu).texture, { source: pairOf(gpu).texture });
  });
  assert(litter.length);
});
