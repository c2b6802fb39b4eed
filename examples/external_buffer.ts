// The CPU and a compute shader take turns on one buffer, and nothing is copied.
import { ClientBuffer, ExternalBuffer, GLContext } from "../mod.ts";

using gl = GLContext.open();
using client = ClientBuffer.allocate(4096, { exportable: false });
using buffer = ExternalBuffer.create(gl, client);
using square = gl.createKernel(`
  layout(local_size_x = 64) in;
  layout(std430, binding = 0) buffer Numbers { uint numbers[]; };
  void main() { numbers[gl_GlobalInvocationID.x] *= numbers[gl_GlobalInvocationID.x]; }`);

const numbers = new Uint32Array(client.bytes().buffer);
numbers.forEach((_, index) => numbers[index] = index);
square.dispatch(numbers.length / 64, { Numbers: buffer });
gl.finish();
console.log(buffer.backend, numbers.slice(0, 6).join());
