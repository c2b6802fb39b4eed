// Turns the frames of examples/stream_send.ts grey, straight out of the sender's memory.
import { FrameReceiver, Gpu } from "../mod.ts";

using gpu = Gpu.open();
using receiver = await FrameReceiver.connect(gpu, "waves", { wait: true });
using result = gpu.createImage({ width: 320, height: 180, format: "r8unorm" });
using grey = gpu.gl.createShader(`
  in vec2 uv;
  uniform sampler2D source;
  out vec4 color;
  void main() { color = vec4(dot(texture(source, uv).rgb, vec3(0.2126, 0.7152, 0.0722))); }`);

for await (using frame of receiver) {
  result.withGL((target) => grey.draw(target, { source: frame.texture }));
  const [centre] = result.read({ x: 160, y: 90, width: 1, height: 1 });
  console.log(`frame ${frame.index}: the centre is ${centre}`);
}
