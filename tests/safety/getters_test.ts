// An argument can run the user's code when it is read, and can change while a call waits.
import assert from "node:assert/strict";
import {
  ClientBuffer,
  DisposedError,
  ExternalBuffer,
  FrameReceiver,
  FrameSender,
  GLContext,
  Gpu,
  HandleError,
  HandleSocket,
  MemoryObject,
  Semaphore,
  VulkanDevice,
} from "../../mod.ts";
import { assertBytes, memoryOf, noise, pairOf, rejects } from "../support/data.ts";
import { ownStreams } from "../support/processes.ts";
import { COPY } from "../support/shaders.ts";
import {
  ANGLE,
  BUFFERS,
  MESA_GL,
  onEachStack,
  PINNING,
  SEMAPHORES,
  test,
} from "../support/stacks.ts";
import { memfd } from "../support/system.ts";

const SHAPE = { width: 4, height: 4, format: "r8unorm", mipLevels: 1, offset: 0, label: "it" };
const REGION = { level: 0, x: 1, y: 1, z: 0, width: 2, height: 2, depth: 1 };
const RANGE = { offset: 1, size: 4 };
const BUFFER = { size: 16, offset: 0, label: "it" };
const SIGNAL = { signal: new AbortController().signal };
const four = () => new Uint8Array(4);

const imported = (gpu, source, open) => {
  const handle = source.export();
  gpu.stack.use(handle);
  return [[handle, source], (w) => open(w, handle, source.allocation)];
};
const semaphoreIn = ({ gl, vulkan }) => {
  const theirs = vulkan.createSemaphore();
  using handle = theirs.export();
  return [Semaphore.import(gl, handle), theirs];
};
const transfers = (make, read, write) => ({
  read: (gpu) => ((it) => [[it], (w) => it.read(w({ ...read, into: four() }))])(make(gpu)),
  write: (gpu) => ((it) => [[it], (w) => it.write(four(), write(w))])(make(gpu)),
});
const prefixed = (prefix, calls) =>
  Object.fromEntries(Object.entries(calls).map(([name, call]) => [prefix + name, call]));
const image = (make) => transfers(make, REGION, (w) => w(REGION));
const buffer = (make) => ({ read: transfers(make, RANGE).read });

/** For each capability, the calls. Each gives what it uses, and itself with arguments wrapped in `w`. */
const CALLS = {
  any: {
    ...prefixed("SharedImage.", image((gpu) => gpu.createImage(SHAPE))),
    ...prefixed("VulkanImage.", image((gpu) => gpu.vulkan.createImage(SHAPE))),
    ...prefixed("Texture.", image((gpu) => pairOf(gpu, SHAPE).texture)),
    ...prefixed("VulkanBuffer.", buffer((gpu) => gpu.vulkan.createBuffer(BUFFER))),
    "SharedImage.readAsync": (
      gpu,
      it = gpu.createImage(SHAPE),
    ) => [[it], (w) => it.readAsync(w(REGION))],
    "VulkanBuffer.readAsync": (
      gpu,
      it = gpu.vulkan.createBuffer(BUFFER),
    ) => [[it], (w) => it.readAsync(w(RANGE))],
    "Gpu.open": (
      { gl },
    ) => [[], (w) => Gpu.open(w({ gl, timeout: 5000, sync: "host", label: "it" }))],
    "Gpu.createImage": (gpu) => [[], (w) => gpu.createImage(w({ ...SHAPE, dedicated: true }))],
    "Gpu.withGL": (
      gpu,
      it = gpu.createImage(SHAPE),
    ) => [[it], (w) => gpu.withGL(w([it, it]), () => {})],
    "GLContext.adopt": (
      { gl },
    ) => [
      [],
      (w) =>
        GLContext.adopt(w({ getProcAddress: (name) => gl.getProcAddress(name), timeout: 5000 })),
    ],
    "VulkanDevice.open": (
      { gl },
    ) => [[], (w) => VulkanDevice.open(w({ matching: gl, validation: true, label: "it" }))],
    "VulkanDevice.createBuffer": ({ vulkan }) => [[], (w) => vulkan.createBuffer(w(BUFFER))],
    "VulkanDevice.importImage": (gpu) =>
      imported(
        gpu,
        gpu.vulkan.createImage(SHAPE),
        (w, handle, allocation) => gpu.vulkan.importImage(handle, w(allocation), w(SHAPE)),
      ),
    "VulkanDevice.importBuffer": (gpu) =>
      imported(
        gpu,
        gpu.vulkan.createBuffer(BUFFER),
        (w, handle, allocation) => gpu.vulkan.importBuffer(handle, w(allocation), w(BUFFER)),
      ),
    "VulkanDevice.submit": (
      { vulkan },
      a = vulkan.createImage(SHAPE),
      b = vulkan.createBuffer(BUFFER),
    ) => [[a, b], (w) => vulkan.submit(() => {}, w({ images: w([a]), buffers: w([b]) }))],
    "MemoryObject.import": (gpu) =>
      imported(
        gpu,
        gpu.vulkan.createImage(SHAPE),
        (w, handle, allocation) =>
          MemoryObject.import(gpu.gl, handle, w({ ...allocation, label: "it" })),
      ),
    "MemoryObject.createTexture": (
      gpu,
      it = memoryOf(gpu.gl, gpu.vulkan.createImage(SHAPE)),
    ) => [[it], (w) => it.createTexture(w(SHAPE))],
    "GLContext.createShader": ({ gl }) => [[], (w) => gl.createShader(COPY, w({ label: "it" }))],
    "Shader.draw"(gpu) {
      const [source, target] = [0, 1].map(() => pairOf(gpu, SHAPE).texture);
      const shader = gpu.gl.createShader(
        `uniform sampler2D source[1]; uniform vec2 at; out vec4 color;
        void main() { color = texture(source[0], at); }`,
      );
      return [
        [source, target, shader],
        (w) =>
          shader.draw(target, w({ source: w([source]), at: w([0, 0]) }), w({ level: 0, layer: 0 })),
      ];
    },
    "Kernel.dispatch"(gpu) {
      const { texture } = pairOf(gpu, { ...SHAPE, format: "r32float" });
      const kernel = gpu.gl.createKernel(`layout(local_size_x = 1) in;
        layout(r32f, binding = 0) uniform writeonly image2D texture;
        void main() { imageStore(texture, ivec2(0), vec4(1)); }`);
      return [[texture, kernel], (w) => kernel.dispatch(w([1, 1]), w({ texture }))];
    },
    "ClientBuffer.import": (
      gpu,
      it = gpu.stack.use(memfd(64)),
    ) => [[it], (w) => ClientBuffer.import(it, w({ size: 64, label: "it" }))],
    "FrameSender.open": (
      gpu,
    ) => [
      [],
      (w) =>
        FrameSender.open(gpu, "s", w({ width: 1, height: 1, format: "r8unorm", lossless: false })),
    ],
    "FrameSender.resize": (
      gpu,
      it = FrameSender.open(gpu, "s", SHAPE),
    ) => [[it], (w) => it.resize(w({ width: 2, height: 2 }))],
    "FrameSender.send": (
      gpu,
      it = FrameSender.open(gpu, "s", SHAPE),
    ) => [[it], (w) => it.send(() => {}, w(SIGNAL))],
    "FrameReceiver.connect"(gpu) {
      FrameSender.open(gpu, "s", SHAPE);
      return [
        [],
        (w) =>
          FrameReceiver.connect(
            gpu,
            "s",
            w({ lossless: true, wait: false, label: "it", ...SIGNAL }),
          ),
      ];
    },
    async "HandleSocket.send and receive"({ stack }) {
      const listener = stack.use(HandleSocket.listen(`\0${crypto.randomUUID()}`));
      const a = stack.use(await HandleSocket.connect(listener.path));
      const b = stack.use(await listener.accept());
      const handle = stack.use(memfd(1));
      return [[], async (w) => {
        await a.send(four(), w([handle]), w(SIGNAL));
        return (await b.receive(w({ maxBytes: 9, maxHandles: 1, ...SIGNAL }))).handles[0];
      }];
    },
  },
  [BUFFERS]: {
    ...prefixed("SharedBuffer.", buffer((gpu) => gpu.createBuffer(BUFFER))),
    ...prefixed(
      "GLBuffer.",
      buffer((gpu) => memoryOf(gpu.gl, gpu.vulkan.createBuffer(BUFFER)).createBuffer(BUFFER)),
    ),
    "Gpu.createBuffer": (gpu) => [[], (w) => gpu.createBuffer(w(BUFFER))],
    "MemoryObject.createBuffer": (
      gpu,
      it = memoryOf(gpu.gl, gpu.vulkan.createBuffer(BUFFER)),
    ) => [[it], (w) => it.createBuffer(w(BUFFER))],
  },
  [PINNING]: {
    "ExternalBuffer.create": (
      gpu,
      it = gpu.stack.use(ClientBuffer.allocate(64)),
    ) => [[it], (w) => ExternalBuffer.create(gpu.gl, it, w(BUFFER))],
    "ExternalBuffer.map"(gpu) {
      using client = ClientBuffer.allocate(64);
      const it = ExternalBuffer.create(gpu.gl, client);
      return [[it], (w) => it.map(w(RANGE))];
    },
  },
  [SEMAPHORES]: {
    "Semaphore.import": (gpu) =>
      imported(
        gpu,
        gpu.vulkan.createSemaphore(),
        (w, handle) => Semaphore.import(gpu.gl, handle, w({ label: "it" })),
      ),
    "Semaphore.signal"(gpu) {
      const [[it], { texture }] = [semaphoreIn(gpu), pairOf(gpu, SHAPE)];
      return [
        [it, texture],
        (w) => it.signal(w({ textures: w([w([texture, "general"])]), buffers: [] })),
      ];
    },
    "VulkanSemaphore.signal": (
      { vulkan },
      it = vulkan.createSemaphore(),
      a = vulkan.createImage(SHAPE),
    ) => [[it, a], (w) => it.signal(w({ images: w([w([a, "transfer-src"])]) }))],
  },
};

/** Makes the call, and disposes `victim` when the last of its arguments is read. */
async function attempt(stack, prepare, victim, last) {
  using _streams = ownStreams();
  using gpu = Gpu.open(stack.options);
  using things = gpu.stack = new DisposableStack();
  const [used, call] = await prepare(gpu);
  const reads = [];
  const watched = (value) => {
    const copy = Array.isArray(value) ? [] : {};
    for (const key of Object.keys(value)) {
      const read = { key, count: 0 };
      const get = () => {
        read.count++;
        if (--last === 0) [gpu, ...used][victim].dispose();
        return value[key];
      };
      reads.push(read);
      Object.defineProperty(copy, key, { get, enumerable: true });
    }
    return copy;
  };
  try {
    const result = await call(watched);
    if (result?.dispose) things.use(result);
  } catch (error) {
    if (victim === undefined || !(error instanceof DisposedError || error instanceof HandleError)) {
      throw error;
    }
  }
  return { reads, victims: used.length + 1 };
}

for (const [needs, calls] of Object.entries(CALLS)) {
  const stack = needs === SEMAPHORES ? ANGLE : MESA_GL;
  for (const [name, prepare] of Object.entries(calls)) {
    test(`${name} reads each argument once, and survives one that disposes [${stack.name}]`, async () => {
      const { reads, victims } = await attempt(stack, prepare);
      assert.deepEqual(reads.filter(({ count }) => count !== 1), []);
      for (let victim = 0; victim < victims; victim++) {
        await attempt(stack, prepare, victim, reads.length);
      }
    });
  }
}

onEachStack("readAsync reads what its options said when it was called", async (gpu) => {
  using image = gpu.createImage({ width: 1, height: 3, format: "r8unorm" });
  using buffer = gpu.vulkan.createBuffer({ size: 3 });
  for (
    const [source, key, options] of [[image, "y", { height: 1 }], [buffer, "offset", { size: 1 }]]
  ) {
    source.write(Uint8Array.of(10, 20, 30));
    const parts = [0, 1, 2].map((at) => source.readAsync(Object.assign(options, { [key]: at })));
    assert.equal((await Promise.all(parts)).join(), "10,20,30");
  }
  const into = new Uint8Array(3);
  const reading = image.readAsync({ into });
  into.buffer.transfer();
  await rejects(reading, TypeError, /into was detached/);
});

onEachStack("an array that lies about its length is taken for what it is", (gpu) => {
  using image = gpu.createImage({ width: 64, height: 64, format: "r8unorm" });
  const short = Object.defineProperty(noise(4), "length", { value: 4096 });
  image.withGL((texture) => {
    assert.throws(() => texture.write(short), /has 4 bytes/);
    assert.throws(() => texture.read({ into: short }), /has 4 bytes/);
  });
  assertBytes(image.read(), new Uint8Array(4096));
});
