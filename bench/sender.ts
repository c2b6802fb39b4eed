// The other process of the stream workloads. Each frame's first byte is its index.
import { FrameSender, Gpu, type Texture } from "../mod.ts";

const [options, descriptor, frames, drawing] = JSON.parse(Deno.args[1]);
using gpu = Gpu.open(options);
using shader = gpu.gl.createShader(`uniform float index; out vec4 color;
  void main() { color = vec4(index, fract(gl_FragCoord.xy / 256.0), 1); }`);
using sender = FrameSender.open(gpu, Deno.args[0], descriptor);
await sender.waitForReceivers();
const index: Uint32Array = new Uint32Array(new ArrayBuffer(4));
const draw = (texture: Texture): void =>
  drawing
    ? shader.draw(texture, { index: (index[0] & 255) / 255 })
    : texture.write(index, { width: 1, height: 1 });
for (; index[0] < frames; index[0]++) await sender.send(draw);
