// Runs on arm64 Deno under qemu-user, where every struct layout and system call is arm64's.
import assert from "node:assert/strict";
import { bufferTrip, imageTrip } from "../../cli/matrix.ts";
import { ClientBuffer, FrameReceiver, Gpu, HandleSocket } from "../../mod.ts";
import { range, remaining } from "../stream/pattern.ts";
import { assertBytes, noise, RGBA, RGBA_SIZE } from "../support/data.ts";
import { ownStreams, start } from "../support/processes.ts";
import { COPY } from "../support/shaders.ts";
import { succeeds } from "../support/system.ts";

assert.equal(Deno.build.arch, "aarch64");
const OPTIONS = { timeout: 120_000 };

for (const api of ["gl", "gles"]) {
  Deno.test(`images, buffers and a shader [arm64, ${api}]`, () => {
    using gpu = Gpu.open({ ...OPTIONS, api });
    for (const format of ["rgba8unorm", "rgba16float", "r32uint"]) {
      imageTrip(gpu.createImage({ ...RGBA, format, mipLevels: 3 }), 1);
    }
    bufferTrip(gpu, { size: 1001 });
    const [a, b] = [gpu.createImage(RGBA), gpu.createImage(RGBA)];
    a.write(noise(RGBA_SIZE));
    gpu.withGL([a, b], ([source, target]) => gpu.gl.createShader(COPY).draw(target, { source }));
    assertBytes(b.read(), noise(RGBA_SIZE));
  });
}

for (const type of ["stream", "seqpacket"]) {
  Deno.test(`a ${type} socket carries memory [arm64]`, async () => {
    using listener = HandleSocket.listen(`\0${crypto.randomUUID()}`, { type });
    using a = await HandleSocket.connect(listener.path, { type });
    using b = await listener.accept();
    using memory = ClientBuffer.allocate(100);
    using handle = memory.export();
    const coming = b.receive();
    await a.send(noise(9), [handle]);
    const { data, handles } = await coming;
    using same = ClientBuffer.import(handles[0]);
    memory.bytes().set(noise(100));
    assertBytes(data, noise(9));
    assertBytes(same.bytes(), noise(100));
    assert.equal(b.peer.pid, Deno.pid);
  });
}

Deno.test("a stream comes from another process [arm64]", async () => {
  using _streams = ownStreams();
  const settings = JSON.stringify({
    role: "send",
    name: "s",
    options: OPTIONS,
    count: 12,
    receivers: 1,
  });
  await using sender = start("qemu-aarch64", [
    Deno.execPath(),
    "run",
    "-A",
    "tests/stream/actor.ts",
    settings,
  ]);
  using gpu = Gpu.open(OPTIONS);
  await sender.says(/open/);
  using receiver = await FrameReceiver.connect(gpu, "s", { lossless: true, wait: true });
  assert.deepEqual(await remaining(receiver), range(12));
  await succeeds(sender.ended);
});
