import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import {
  ClientBuffer,
  ExternalBuffer,
  FdHandle,
  GLContext,
  Gpu,
  InteropError,
  MemoryObject,
  Semaphore,
  VulkanDevice,
} from "../../mod.ts";
import { assertBytes, memoryOf, noise, pairOf, RGBA, RGBA_SIZE, throws } from "../support/data.ts";
import { COPY } from "../support/shaders.ts";
import { onEachStack, test } from "../support/stacks.ts";

const NOT_SIZES = [NaN, -1, 0, 1.5, Infinity, 2 ** 32 + 4, 2 ** 53];

onEachStack("a size that is not one, or is over the limit, is refused by name", (gpu) => {
  for (const value of NOT_SIZES) {
    for (const name of ["width", "height", "layers", "depth", "mipLevels", "samples"]) {
      throws(() => gpu.createImage({ ...RGBA, [name]: value }), RangeError, new RegExp(name));
    }
    throws(() => gpu.createBuffer({ size: value }), RangeError, /size|limit/);
  }
  throws(() => gpu.createImage({ ...RGBA, width: 65536 }), RangeError, /limits are/);
  throws(
    () => gpu.createImage({ width: 8192, height: 8192, layers: 256, format: "rgba32float" }),
    RangeError,
    /limit/,
  );
  throws(() => gpu.createImage({ ...RGBA, offset: 2 ** 52 }), RangeError, /limit/);
  throws(
    () => gpu.createImage({ ...RGBA, width: "33" }),
    TypeError,
    /width must be a number, not "33"/,
  );
  throws(() => gpu.createImage({ ...RGBA, format: "rgb" }), TypeError, /format must be one of/);
  throws(
    () => gpu.createImage({ ...RGBA, format: "toString" }),
    TypeError,
    /format must be one of/,
  );
});

onEachStack("an array that is too short, too long or detached changes nothing", (gpu) => {
  const { image, texture } = pairOf(gpu);
  const detached = noise(RGBA_SIZE);
  detached.buffer.transfer();
  for (const half of [image, texture, gpu.createImage(RGBA)]) {
    for (const use of [(data) => half.write(data), (into) => half.read({ into })]) {
      for (const size of [0, RGBA_SIZE - 1, RGBA_SIZE + 1]) {
        throws(() => use(noise(size)), RangeError, /has 2244/);
      }
      throws(() => use(detached), TypeError, /detached/);
      throws(() => use([1, 2, 3]), TypeError, /typed array/);
    }
    throws(
      () => half.read({ x: 30, width: 4 }),
      RangeError,
      /width must be an integer from 1 to 3/,
    );
    assertBytes(half.read(), new Uint8Array(RGBA_SIZE));
  }
});

onEachStack("shared, resizable and offset memory works as any other", (gpu) => {
  const { image, texture } = pairOf(gpu);
  const homes = [
    new SharedArrayBuffer(RGBA_SIZE + 3),
    new ArrayBuffer(RGBA_SIZE + 3, { maxByteLength: 1 << 20 }),
  ];
  homes.forEach((home, seed) => {
    const view = new Uint8Array(home, 3);
    for (const half of [image, texture]) {
      view.set(noise(RGBA_SIZE, seed));
      half.write(view);
      assertBytes(half.read({ into: view.fill(0) }), noise(RGBA_SIZE, seed));
      gpu.finish();
    }
  });
});

test("wrong options are refused before a driver is opened", () => {
  for (const open of [Gpu.open, GLContext.open, VulkanDevice.open]) {
    for (
      const options of [null, 3, { driverDir: "" }, { driverDir: "a\0b" }, { device: {} }, {
        timeout: "1",
      }, { label: 1 }]
    ) {
      throws(() => open(options), TypeError, /must/);
    }
    for (const options of [{ device: -1 }, { timeout: 0 }, { timeout: Infinity }]) {
      throws(() => open(options), RangeError, /must be/);
    }
  }
  throws(() => Gpu.open({ api: "vulkan" }), TypeError, /api must be one of "gl", "gles"/);
  throws(() => MemoryObject.import({}, 3, { size: 1 }), TypeError, /gl must be a GLContext/);
});

onEachStack("a key that would be ignored is refused, and changes nothing", (gpu) => {
  const { image, texture } = pairOf(gpu);
  const bytes = noise(RGBA_SIZE);
  for (const half of [image, texture, gpu.createImage(RGBA)]) {
    throws(() => half.read(bytes), TypeError, /must be an object with .*into, not a Uint8Array/);
    throws(
      () => half.write(bytes, { mipLevel: 1 }),
      TypeError,
      /"mipLevel". The choices are: level/,
    );
    throws(() => half.write(bytes.subarray(4)), RangeError, /it is 33x17 rgba8unorm/);
    assertBytes(half.read({ mipLevel: undefined }), new Uint8Array(RGBA_SIZE));
  }
  const shader = gpu.gl.createShader(COPY);
  using handle = image.export();
  for (
    const [call, cause] of [
      [() => gpu.vulkan.createBuffer({ size: 8 }).read({ length: 4 }), /"length"/],
      [() => shader.draw(texture, {}, { face: 1 }), /"face"/],
      [() => gpu.vulkan.submit(() => {}, [image]), /images, buffers, not an Array/],
      [() => gpu.vulkan.createSemaphore({ initialValue: 1 }), /"initialValue"/],
      [() => Gpu.open({ driverdir: "." }), /"driverdir"/],
      [() => gpu.createImage({ ...RGBA, miplevels: 2 }), /"miplevels". Write mipLevels/],
      [() => gpu.createImage({ ...RGBA, sampleCount: 4 }), /Write samples/],
      [() => MemoryObject.import(gpu.gl, handle, { size: 1, device_uuid: "" }), /Write deviceUUID/],
    ]
  ) throws(call, TypeError, cause);
  assert.equal(handle.state, "owned");
});

onEachStack("a description may be part of the user's data, or another image", (gpu) => {
  const picture = { ...RGBA, pixels: noise(RGBA_SIZE), formats: [] };
  const copy = gpu.createImage(gpu.createImage(picture));
  copy.write(picture.pixels);
  assertBytes(copy.read(), picture.pixels);
});

onEachStack("any value in any place gives a result or one of the documented errors", (gpu) => {
  const { gl, vulkan } = gpu;
  const { image, texture } = pairOf(gpu);
  const [shared, buffer] = [gpu.createImage(RGBA), vulkan.createBuffer({ size: 64 })];
  const [memory, shader] = [memoryOf(gl, image), gl.createShader(COPY)];
  using client = ClientBuffer.allocate(64);
  using stack = new DisposableStack();
  const atom = fc.oneof(
    fc.constantFrom(
      undefined,
      null,
      true,
      "",
      "general",
      "rgba8unorm",
      "2d",
      "linear",
      1n,
      Symbol("s"),
      () => {},
      ...NOT_SIZES,
    ),
    fc.integer({ min: 1, max: 5 }),
    fc.constantFrom(
      gl,
      vulkan,
      image,
      texture,
      shared,
      buffer,
      client,
      noise(4),
      Object.create(null),
    ),
    fc.constant(image).map((each) => stack.use(each.export())),
  );
  const keys =
    "width height depth layers format dimension mipLevels samples tiling offset size dedicated label x y z level layer into source flags images buffers";
  const value = fc.oneof(
    atom,
    fc.array(atom, { maxLength: 2 }),
    fc.dictionary(fc.constantFrom(...keys.split(" ")), atom, { maxKeys: 2 }).chain((some) =>
      fc.constantFrom(some, { ...RGBA, size: 8, ...some })
    ),
  );
  const methods = [
    [gpu, "createImage createBuffer withGL"],
    [gl, "supports getProcAddress tilingTypes createShader createKernel"],
    [
      vulkan,
      "supports getProcAddress createImage createBuffer createSemaphore importImage importBuffer importSemaphore submit",
    ],
    [memory, "createTexture createBuffer"],
    [shader, "draw"],
    [shared, "withGL"],
    ...[image, texture, shared, buffer].map((each) => [each, "read write"]),
    [MemoryObject, "import", gl],
    [Semaphore, "import", gl],
    [ExternalBuffer, "create", gl],
    [FdHandle, "fromProcess", Deno.pid],
  ].flatMap(([object, names, ...first]) =>
    names.split(" ").map((name) =>
      Object.assign((values) => object[name](...first, ...values), {
        toString: () => `${object.name ?? object}.${name}`,
      })
    )
  );
  fc.assert(
    fc.property(fc.constantFrom(...methods), fc.array(value, { maxLength: 3 }), (call, values) => {
      try {
        const result = call(values);
        result?.dispose?.();
      } catch (error) {
        // JavaScript's own type errors do not say what was wrong with which argument.
        const ours =
          /must|Cannot (use|import|create|write|read (a|T))|needs|has |is detached|A cube|allocated/
            .test(error.message);
        assert(
          error instanceof InteropError ||
            ((error instanceof TypeError || error instanceof RangeError) && ours),
          error,
        );
      }
    }),
    { seed: 1, numRuns: 6000, endOnFailure: true },
  );
});
