// Pixels go from a shared image to a WebGPU texture and back. WebGPU shares no memory, so this copies.
// Run it with --unstable-webgpu.
import { Gpu } from "../mod.ts";

const shape = { width: 3, height: 2, format: "r8unorm" } as const;
const rows = { bytesPerRow: 256 }; // WebGPU's buffer copies need a multiple of 256

using gpu = Gpu.open();
using image = gpu.createImage(shape);
using result = gpu.createImage(shape);
image.write(Uint8Array.of(1, 2, 3, 4, 5, 6));

const adapter = await navigator.gpu.requestAdapter();
if (!adapter) throw new Error("WebGPU found no adapter");
const device = await adapter.requestDevice();
const size = [shape.width, shape.height];
const texture = device.createTexture({
  size,
  format: shape.format,
  usage: GPUTextureUsage.COPY_DST | GPUTextureUsage.COPY_SRC,
});
device.queue.writeTexture({ texture }, image.read(rows), rows, size);

const buffer = device.createBuffer({
  size: rows.bytesPerRow * shape.height,
  usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
});
const encoder = device.createCommandEncoder();
encoder.copyTextureToBuffer({ texture }, { buffer, ...rows }, size);
device.queue.submit([encoder.finish()]);
await buffer.mapAsync(GPUMapMode.READ);
result.write(buffer.getMappedRange(), rows);
console.log(result.read().join());
device.destroy();
