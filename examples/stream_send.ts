// Sends 60 frames of a moving wave. Run examples/stream_filter.ts beside it.
import { FrameSender, Gpu } from "../mod.ts";

using gpu = Gpu.open();
using sender = FrameSender.open(gpu, "waves", { width: 320, height: 180, format: "rgba8unorm" });
using waves = gpu.gl.createShader(`
  in vec2 uv;
  uniform float time;
  out vec4 color;
  void main() { color = vec4(0.5 + 0.5 * sin(uv.xyx * 9.0 + time + vec3(0, 2, 4)), 1); }`);

console.log("Waiting for a receiver");
await sender.waitForReceivers();
for (let frame = 0; frame < 60; frame++) {
  await sender.send((texture) => waves.draw(texture, { time: frame / 10 }));
  await new Promise((resolve) => setTimeout(resolve, 16));
}
