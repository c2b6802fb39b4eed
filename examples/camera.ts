// Shows the edges in a camera's picture. In three terminals:
//
//   gst-launch-1.0 v4l2src io-mode=dmabuf ! video/x-raw,format=YUY2 ! unixfdsink socket-path=/tmp/camera
//   deno run --allow-ffi examples/camera.ts /tmp/camera /tmp/edges
//   gst-launch-1.0 unixfdsrc socket-path=/tmp/edges ! videoconvert ! autovideosink sync=false
import { GstReceiver, GstSender } from "../media/gstreamer.ts";
import { Gpu } from "../mod.ts";

const [input = "/tmp/camera", output = "/tmp/edges"]: string[] = Deno.args;

using gpu = Gpu.open();
using edges = gpu.gl.createShader(`
  in vec2 uv;
  uniform sampler2D source;
  out vec4 color;
  void main() { color = vec4(4.0 * fwidth(texture(source, uv).rgb), 1); }`);

using camera = await GstReceiver.connect(gpu, input, { wait: true, lossless: false });
using sender = GstSender.listen(gpu, output, { width: 640, height: 480 });
for await (using frame of camera) {
  sender.resize(frame);
  await sender.send((target) => edges.draw(target, { source: frame.texture }));
}
