import assert from "node:assert/strict";
import {
  DisposedError,
  FdHandle,
  GL,
  HandleError,
  MemoryObject,
  UnsupportedError,
} from "../../../mod.ts";
import {
  assertBytes,
  memoryOf,
  noise,
  pairOf,
  RGBA,
  RGBA_SIZE,
  throws,
} from "../../support/data.ts";
import { SLOW } from "../../support/shaders.ts";
import { ANGLE, BUFFERS, onEachStack } from "../../support/stacks.ts";

onEachStack("bytes go both ways through a texture, from one texel to full HD", (gpu) => {
  for (const [width, height] of [[1, 1], [33, 17], [1, 257], [1920, 1080]]) {
    const { image, texture } = pairOf(gpu, { width, height, format: "rgba8unorm" });
    const [first, second] = [1, 2].map((seed) => noise(width * height * 4, seed));
    image.write(first);
    assertBytes(texture.read(), first);
    texture.write(second);
    gpu.gl.finish();
    assertBytes(image.read(), second);
  }
});

onEachStack("a region is the same texels in both APIs, and row 0 comes first", (gpu) => {
  const { image, texture } = pairOf(gpu, { width: 4, height: 3, format: "r8unorm" });
  image.write(Uint8Array.of(1, 2), { x: 1, y: 0, width: 2, height: 1 });
  texture.write(Uint8Array.of(3, 4), { x: 3, y: 1 });
  gpu.gl.finish();
  const into = new Uint8Array(8).fill(9);
  for (const half of [image, texture]) {
    assertBytes(half.read(), [0, 1, 2, 0, 0, 0, 0, 3, 0, 0, 0, 4]);
    half.read({ x: 2, height: 2, into: new DataView(into.buffer, 2, 4) });
    assertBytes(into, [9, 9, 2, 0, 0, 3, 9, 9]);
  }
});

onEachStack("memory lives until its last texture is gone", ({ gl, vulkan }) => {
  const image = vulkan.createImage(RGBA);
  const memory = memoryOf(gl, image);
  const { id } = memory;
  const [first, second] = [memory.createTexture(RGBA), memory.createTexture(RGBA)];
  image.write(noise(RGBA_SIZE));
  for (const each of [image, memory, first]) each.dispose();
  throws(() => memory.createTexture(RGBA), DisposedError, /MemoryObject/);
  assertBytes(second.read(), noise(RGBA_SIZE));
  assert(gl.symbols.glIsMemoryObjectEXT(id));
  second.dispose();
  assert(!gl.symbols.glIsMemoryObjectEXT(id));
});

onEachStack("GL is told whether the allocation is dedicated", ({ gl, vulkan }) => {
  for (const dedicated of [false, true]) {
    using image = vulkan.createImage({ ...RGBA, dedicated });
    using handle = image.export();
    throws(
      () => MemoryObject.import(gl, handle, { ...image.allocation, dedicated: !dedicated }),
      HandleError,
      /dedicated allocation/,
    );
    using memory = MemoryObject.import(gl, handle, image.allocation);
    assert.deepEqual([memory.dedicated, memory.protected, memory.size], [
      dedicated,
      false,
      image.allocation.size,
    ]);
  }
});

onEachStack("protected memory needs its extension", ({ gl, vulkan }) => {
  using image = vulkan.createImage(RGBA);
  using handle = image.export();
  throws(
    () => MemoryObject.import(gl, handle, { ...image.allocation, protected: true }),
    UnsupportedError,
    /GL_EXT_protected_textures/,
  );
  assert.equal(handle.state, "owned");
});

onEachStack("an image's memory is not seen as another image", ({ gl, vulkan }) => {
  using memory = memoryOf(gl, vulkan.createImage(RGBA));
  for (const other of [{ width: 17, height: 33 }, { format: "r32float" }, { tiling: "linear" }]) {
    throws(
      () => memory.createTexture({ ...RGBA, ...other }),
      RangeError,
      /it was allocated for 33x17 rgba8unorm/,
    );
  }
});

onEachStack("a buffer is read and written in parts, and cannot be mapped", ({ gl, vulkan }) => {
  using theirs = vulkan.createBuffer({ size: 1001 });
  using memory = memoryOf(gl, theirs);
  using buffer = memory.createBuffer({ size: 1001 });
  const wanted = noise(1001);
  theirs.write(wanted);
  assertBytes(buffer.read({ offset: 997 }), wanted.subarray(997));
  buffer.write(Uint8Array.of(1, 2, 3), 5);
  gl.finish();
  wanted.set([1, 2, 3], 5);
  assertBytes(theirs.read(), wanted);
  assert.equal(buffer.map, undefined);
  throws(() => buffer.write(new Uint8Array(2), 1000), RangeError, /has 1001 bytes/);
  throws(() => memory.createBuffer({ size: memory.size + 1 }), RangeError, /but its memory has/);
}, { needs: BUFFERS });

onEachStack("a buffer that the driver gives no store is refused", ({ gl, vulkan }) => {
  throws(
    () => memoryOf(gl, vulkan.createBuffer({ size: 64 })).createBuffer({ size: 64 }),
    UnsupportedError,
    /glBufferStorageMemEXT/,
  );
}, { stacks: [ANGLE] });

onEachStack(
  "an offset is refused in memory from elsewhere too, where the driver is known to ignore it",
  ({ gl, vulkan }) => {
    const descriptor = { ...RGBA, offset: 65536, dedicated: false };
    using image = vulkan.createImage(descriptor);
    using memory = MemoryObject.import(
      gl,
      FdHandle.adopt(image.export().release()),
      image.allocation,
    );
    throws(() => memory.createTexture(descriptor), UnsupportedError, /ignores the offset/);
  },
);

onEachStack(
  "an earlier raw error is not blamed on the library, and is kept for its owner",
  (gpu) => {
    gpu.gl.symbols.glEnable(0xDEAD);
    const { texture } = pairOf(gpu);
    texture.write(noise(RGBA_SIZE));
    assertBytes(texture.read(), noise(RGBA_SIZE));
    assert.deepEqual([gpu.gl.symbols.glGetError(), gpu.gl.symbols.glGetError()], [
      GL.INVALID_ENUM,
      0,
    ]);
  },
);

onEachStack("memory may be disposed while GL still draws into it", (gpu) => {
  const slow = gpu.gl.createShader(SLOW);
  const { image, texture } = pairOf(gpu, { ...RGBA, width: 128, height: 64 });
  slow.draw(texture, { value: 0.2 });
  gpu.gl.symbols.glFlush();
  texture.dispose();
  gpu.gl.finish();
  assertBytes(image.read(), new Uint8Array(128 * 64 * 4).fill(51));
});
