// The other process of the stream workload.
import { FrameSender, Gpu } from "../mod.ts";

const [options, descriptor, frames] = JSON.parse(Deno.args[1]);
using gpu = Gpu.open(options);
using sender = FrameSender.open(gpu, Deno.args[0], descriptor);
await sender.waitForReceivers();
const index: Uint32Array = new Uint32Array(new ArrayBuffer(4));
for (; index[0] < frames; index[0]++) {
  await sender.send((texture) => texture.write(index, { width: 1, height: 1 }));
}
