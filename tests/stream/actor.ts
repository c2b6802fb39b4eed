// One side of a stream, as a process of its own. Its argument is JSON.
import { FrameReceiver, FrameSender, Gpu } from "../../mod.ts";
import { checked, painter, SMALL } from "./pattern.ts";

const { role, options, name, size = SMALL, count = Infinity, receivers = 0, lossless } = JSON.parse(
  Deno.args[0],
);

using gpu = Gpu.open(options);
if (role === "send") {
  using sender = FrameSender.open(gpu, name, size);
  const paint = painter(gpu, sender);
  console.log("open");
  await sender.waitForReceivers(receivers);
  await paint(count);
} else {
  using receiver = await FrameReceiver.connect(gpu, name, { wait: true, lossless });
  console.log("connected");
  for await (using frame of receiver) console.log(checked(frame));
}
