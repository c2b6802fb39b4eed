// The short way: one image that Vulkan and GL both have.
import { Gpu } from "../mod.ts";

using gpu = Gpu.open();
using image = gpu.createImage({ width: 2, height: 1, format: "rgba8unorm" });
using negative = gpu.createImage(image.shape);
using invert = gpu.gl.createShader(`
  in vec2 uv;
  uniform sampler2D source;
  out vec4 color;
  void main() { color = vec4(1.0 - texture(source, uv).rgb, 1); }`);

image.write(Uint8Array.of(255, 0, 0, 255, 10, 20, 30, 255));
gpu.withGL([image, negative], ([source, target]) => invert.draw(target, { source }));
console.log(negative.read().join());
