// Bytes to send through the GPU, and checks of what comes back.
import assert from "node:assert/strict";
import { MemoryObject } from "../../mod.ts";
import { FORMATS } from "../../src/image/formats.ts";

export const RGBA = { width: 33, height: 17, format: "rgba8unorm" };
export const RGBA_SIZE = 33 * 17 * 4;

/** Seeded noise. */
export function noise(size, seed = 1) {
  const words = new Uint32Array(Math.ceil(size / 4));
  let state = Math.imul(seed + 1, 0x9E3779B1) | 1;
  for (let at = 0; at < words.length; at++) {
    state ^= state << 13;
    state ^= state >>> 17;
    words[at] = state ^= state << 5;
  }
  return new Uint8Array(words.buffer, 0, size);
}

/** Noise with every bit pattern that `format` can hold, NaNs and denormals too. */
export function texels(format, count, seed) {
  const { bytes } = FORMATS[format];
  const data = noise(count * bytes, seed);
  if (!format.startsWith("depth32float")) return data;
  const view = new DataView(data.buffer);
  for (let at = 0; at < data.length; at += bytes) {
    view.setFloat32(at, view.getUint32(at) / 2 ** 32, true);
    data.fill(0, at + 5, at + bytes);
  }
  return data;
}

export function assertBytes(found, wanted, what = "The bytes") {
  assert.equal(found.length, wanted.length, `${what} have the wrong length`);
  for (let at = 0; at < wanted.length; at++) {
    if (found[at] !== wanted[at]) {
      assert.fail(`${what} differ at ${at} of ${wanted.length}: ${found[at]}, not ${wanted[at]}`);
    }
  }
}

function matcher(kind, message) {
  return (error) => {
    assert.equal(error.constructor, kind, error.stack);
    assert.match(error.message, message);
    return true;
  };
}

/** Requires exactly this class of error, with a matching message. */
export const throws = (body, kind, message) => assert.throws(body, matcher(kind, message));
export const rejects = (promise, kind, message) => assert.rejects(promise, matcher(kind, message));

/** The GL memory object of a Vulkan image or buffer. */
export function memoryOf(gl, exportable) {
  using handle = exportable.export();
  return MemoryObject.import(gl, handle, exportable.allocation);
}

/** A Vulkan image and its texture, made the explicit way. They go with `gpu`. */
export function pairOf(gpu, descriptor = RGBA) {
  const image = gpu.vulkan.createImage(descriptor);
  using memory = memoryOf(gpu.gl, image);
  return { image, texture: memory.createTexture(descriptor) };
}
