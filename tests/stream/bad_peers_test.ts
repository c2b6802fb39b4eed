// Each side against a peer that the test plays by hand, and that breaks the rules.
import assert from "node:assert/strict";
import {
  DriverError,
  FdHandle,
  FrameReceiver,
  FrameSender,
  HandleError,
  HandleSocket,
  InteropError,
  UnsupportedError,
} from "../../mod.ts";
import { decode, encode, identityOf } from "../../src/stream/wire.ts";
import { assertBytes, noise, rejects } from "../support/data.ts";
import { ANGLE, MESA_GL, onEachStack } from "../support/stacks.ts";
import { c, memfd, O_CLOEXEC, script, succeeds } from "../support/system.ts";
import { checked, nextIndex, painter, pattern, SMALL } from "./pattern.ts";
import { isPending, ownStreams } from "../support/processes.ts";

const stacks = [MESA_GL, ANGLE];
const SEQPACKET = { type: "seqpacket" };
const OTHER = "ab".repeat(16);

const inVersion2 = (message) => Uint8Array.from(encode(message)).with(4, 2);
const hello = (gpu, changes) => ({
  type: "hello",
  ...identityOf(gpu.vulkan.info),
  lossless: false,
  semaphores: false,
  ...changes,
});
const stream = (gpu, changes) => ({
  type: "stream",
  ...identityOf(gpu.vulkan.info),
  ...SMALL,
  ...changes,
});
const frame = (slot, index, signalled = false) => ({
  type: "frame",
  slot,
  index,
  microseconds: 0,
  signalled,
});

function peerOn(socket) {
  const peer = {
    /** Sends messages or bytes. An array is one of those and its handles. */
    async say(...all) {
      for (const each of all) {
        const [message, ...handles] = Array.isArray(each) ? each : [each];
        await socket.send(message.type ? encode(message) : message, handles);
      }
    },
    /** The next message, or null. `use` sees its handles before they are closed. */
    async hear(use) {
      const received = await socket.receive();
      if (!received) return null;
      const message = decode(received.data, received.handles.length);
      use?.(message, received.handles);
      for (const handle of received.handles) handle.dispose();
      return message;
    },
    /** The types of the messages up to the end, and the reason for that. */
    async rest() {
      const heard = [];
      for (let message; (message = await peer.hear());) heard.push(message.reason ?? message.type);
      return heard;
    },
    [Symbol.dispose]: () => socket.dispose(),
  };
  return peer;
}

const fakeReceiver = async (streams) =>
  peerOn(await HandleSocket.connect(`${streams.path}/s.sock`, SEQPACKET));

/** A sender that has been told hello and has given `answer`, and the connect that said it. */
async function fakeSender(gpu, streams, answer = stream(gpu)) {
  FrameReceiver.list();
  using listener = HandleSocket.listen(`${streams.path}/s.sock`, SEQPACKET);
  const connecting = FrameReceiver.connect(gpu, "s", { wait: true });
  connecting.catch(() => {});
  const peer = peerOn(await listener.accept());
  assert.deepEqual(await peer.hear(), hello(gpu, { semaphores: gpu.sync === "semaphore" }));
  await peer.say(answer);
  return { ...peer, connecting };
}

/** Real memory with the pattern of frame 0, and its `image` message. They go with `stack`. */
function realImage(gpu, stack, tiling = "optimal") {
  const image = stack.use(gpu.vulkan.createImage({ ...SMALL, tiling }));
  image.write(pattern(SMALL, 0));
  const { size, dedicated, memoryTypeIndex: memoryType } = image.allocation;
  const message = {
    type: "image",
    slot: 0,
    ...SMALL,
    tiling,
    size,
    dedicated,
    memoryType,
    semaphore: false,
  };
  return [message, stack.use(image.export())];
}

onEachStack("a sender drops a receiver that breaks the rules, and only that one", async (gpu) => {
  using streams = ownStreams();
  using sender = FrameSender.open(gpu, "s", SMALL);
  using good = await FrameReceiver.connect(gpu, "s", { wait: true });
  using file = memfd(16);
  const paint = painter(gpu, sender);
  const [greeting, request] = [hello(gpu), { type: "request" }];
  const release = (slot) => ({ type: "release", slot });
  const cases = [
    [[noise(48)], ["protocol"]],
    [[Uint8Array.of(71)], ["protocol"]],
    [[inVersion2(greeting)], ["protocol"]],
    [[request], ["protocol"]],
    [[[greeting, file]], ["protocol"]],
    [[noise(257)], ["failed"]],
    [[[greeting, file, file, file]], ["failed"]],
    [[hello(gpu, { deviceUUID: OTHER, lossless: true })], ["stream", "device"]],
    [[hello(gpu, { driverUUID: OTHER, lossless: true })], ["stream", "device"]],
    [[greeting, greeting], ["stream", "protocol"]],
    [[greeting, release(0)], ["stream", "protocol"]],
    [[greeting, release(128)], ["stream", "protocol"]],
    [[greeting, frame(0, 0)], ["stream", "protocol"]],
    [[greeting, request, release(99)], ["stream", "image", "frame", "protocol"]],
  ];
  for (const [index, [said, heard]] of cases.entries()) {
    await paint();
    using peer = await fakeReceiver(streams);
    await peer.say(...said);
    assert.deepEqual(await peer.rest(), heard, `Case ${index}`);
    assert.equal(await nextIndex(good), index);
    assert.equal(sender.receivers, 1);
  }
}, { stacks });

onEachStack("a Vulkan receiver gets memory once, and then one message a frame", async (gpu) => {
  using streams = ownStreams();
  using sender = FrameSender.open(gpu, "s", SMALL);
  using peer = await fakeReceiver(streams);
  using stack = new DisposableStack();
  const unknown = "0".repeat(32);
  await peer.say(
    hello(gpu, { deviceUUID: unknown, driverUUID: unknown, lossless: true, semaphores: true }),
  );
  assert.deepEqual(await peer.hear(), stream(gpu));
  const paint = painter(gpu, sender);
  const slots = [];
  const adopt = (message, [memory, semaphore]) => {
    if (message.type !== "image") return;
    assert.equal(slots[message.slot], undefined);
    const allocation = { ...message, memoryTypeIndex: message.memoryType };
    slots[message.slot] = {
      image: stack.use(gpu.vulkan.importImage(memory, allocation, message)),
      semaphore: semaphore && stack.use(gpu.vulkan.importSemaphore(semaphore)),
    };
  };
  let held;
  for (let index = 0; index < 20; index++) {
    await paint();
    let message = await peer.hear(adopt);
    if (message.type === "image") message = await peer.hear();
    assert.deepEqual([message.index, message.signalled], [index, gpu.sync === "semaphore"]);
    const { image, semaphore } = slots[message.slot];
    semaphore?.wait();
    assertBytes(image.read(), pattern(SMALL, index));
    held = { image, index };
    if (index < 19) await peer.say({ type: "release", slot: message.slot });
  }
  assert.equal(slots.length, 2);

  await peer.say(noise(8));
  assert.deepEqual(await peer.rest(), ["protocol"]);
  await paint(10);
  assertBytes(held.image.read(), pattern(SMALL, held.index), "The bytes of a dropped receiver");
}, { stacks });

onEachStack("silent connections and floods do not keep others out", async (gpu) => {
  using streams = ownStreams();
  using sender = FrameSender.open(gpu, "s", SMALL);
  using stack = new DisposableStack();
  const silent = [];
  while (silent.length < 100) silent.push(stack.use(await fakeReceiver(streams)));
  assert.deepEqual(await silent[0].rest(), ["full"]);
  using flooder = await fakeReceiver(streams);
  await flooder.say(hello(gpu));
  using good = await FrameReceiver.connect(gpu, "s", { wait: true });
  const paint = painter(gpu, sender);
  for (let index = 0; index < 20; index++) {
    await flooder.say(...Array(100).fill({ type: "request" }));
    await paint();
    assert.equal(await nextIndex(good), index);
  }
  sender.dispose();
  assert.equal((await flooder.rest()).filter((type) => type === "frame").length, 4);
}, { stacks: [MESA_GL] });

onEachStack("a sender out of fds for a while neither crashes nor goes deaf", async (_, stack) => {
  using streams = ownStreams();
  const stdout = await succeeds(script(
    `import { c, limitFds, openFd } from "${import.meta.resolve("../support/system.ts")}";
    using gpu = lib.Gpu.open({ ...input.options, validation: false });
    using sender = lib.FrameSender.open(gpu, "s", { width: 1, height: 1, format: "r8unorm" });
    (await lib.FrameReceiver.connect(gpu, "s", { wait: true })).dispose();
    while (sender.receivers) await new Promise((resolve) => setTimeout(resolve, 1));
    // Deno sets up its signal handling on first use, and panics if it finds no fd then.
    Deno.addSignalListener("SIGUSR1", () => {});
    limitFds(100);
    using waiting = await lib.HandleSocket.connect(input.path, { type: "seqpacket" });
    const hogs = [];
    for (let round = 0; round < 30; round++) {
      for (let fd; (fd = openFd("/dev/null")) >= 0;) hogs.push(fd);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    hogs.forEach((fd) => c.close(fd));
    using receiver = await lib.FrameReceiver.connect(gpu, "s", { wait: true });
    console.log(sender.receivers);`,
    {
      input: { options: stack.options, path: `${streams.path}/s.sock` },
      env: { DENO_NO_UPDATE_CHECK: "1" },
    },
  ));
  assert.equal(stdout, "1\n");
}, { stacks: [MESA_GL] });

onEachStack("connect refuses a sender's answer with the reason", async (gpu) => {
  using streams = ownStreams();
  for (
    const [answer, kind, reason] of [
      [stream(gpu, { deviceUUID: OTHER }), UnsupportedError, /another device \(abab/],
      [stream(gpu, { driverUUID: OTHER }), UnsupportedError, /another driver \(abab/],
      [inVersion2({ type: "end", reason: "protocol" }), UnsupportedError, /version 2.*version 1/],
      [{ type: "end", reason: "protocol" }, InteropError, /did not understand this receiver/],
      [stream(gpu, { width: 16385 }), InteropError, /width in its stream message is out of range/],
      [frame(0, 0), InteropError, /answered hello with frame/],
      [noise(52), InteropError, /no message of a frame stream/],
    ]
  ) {
    using peer = await fakeSender(gpu, streams, answer);
    await rejects(peer.connecting, kind, reason);
    assert.deepEqual(await peer.rest(), []);
  }
}, { stacks: [MESA_GL] });

onEachStack("connect gives up on a sender that never answers", async (gpu) => {
  using streams = ownStreams();
  FrameReceiver.list();
  using _mute = HandleSocket.listen(`${streams.path}/s.sock`, SEQPACKET);
  await rejects(FrameReceiver.connect(gpu, "s"), InteropError, /has not answered in 5000 ms/);
}, { stacks: [MESA_GL] });

onEachStack("a receiver ends with an error when its sender breaks the rules", async (gpu) => {
  using streams = ownStreams();
  using stack = new DisposableStack();
  const [image, memory] = realImage(gpu, stack);
  const ends = new Int32Array(2);
  c.pipe2(ends, O_CLOEXEC);
  const [pipe] = [...ends].map((fd) => stack.use(FdHandle.adopt(fd)));
  const short = stack.use(memfd(100));
  const shrinkable = stack.use(memfd(1 << 20, { sealed: false }));
  const good = [image, memory];
  const cases = [
    [[noise(32)], /no message of a frame stream/],
    [[noise(300)], /longer than 256 bytes/],
    [[[image, memory, memory, memory]], /more than 2 fds/, HandleError],
    [[image], /came with 0 fds, not 1/],
    [[[frame(0, 0), memory]], /came with 1 fds, not 0/],
    [[stream(gpu)], /stream message is out of turn/],
    [[{ type: "release", slot: 0 }], /release message is out of turn/],
    [[frame(0, 0)], /slot 0, which it has not sent/],
    [[{ type: "drop", slot: 3 }], /slot 3, which it has not sent/],
    [[good, good], /slot 0 twice/],
    [[good, { type: "drop", slot: 0 }, frame(0, 0)], /slot 0, which it has not sent/],
    [[good, frame(0, 0, true)], /slot 0, which has no semaphore/],
    [[[image, pipe]], /it is a pipe/],
    [[[image, short]], /100 bytes, fewer than/],
    [[[image, shrinkable]], /can shrink/],
    [[[{ ...image, size: 2 ** 33 }, memory]], /fewer than the 8589934592 stated/],
    [[[{ ...image, width: 4096, height: 4096 }, memory]], /needs \d+ bytes/],
    [[[{ ...image, format: "rgba32float" }, memory]], /needs \d+ bytes/],
    [[[{ ...image, semaphore: true }, memory, pipe]], /not asked for|it is a pipe/],
    [[{ type: "end", reason: "failed" }], /could not serve this receiver/],
  ];
  for (const [said, reason, kind = InteropError] of cases) {
    using peer = await fakeSender(gpu, streams);
    using receiver = await peer.connecting;
    await peer.say(...said);
    await rejects(receiver.receive(), kind, reason);
    await rejects(receiver.receive(), kind, reason);
    assert.deepEqual(await peer.rest(), []);
  }
}, { stacks });

onEachStack("a held frame outlasts its sender's mistake, and is then let go", async (gpu) => {
  using streams = ownStreams();
  using stack = new DisposableStack();
  const [image, memory] = realImage(gpu, stack);
  for (
    const [said, reason] of [
      [[frame(0, 1)], /slot 0, which is in use/],
      [[{ type: "drop", slot: 0 }], /slot 0, which is in use/],
      [[[{ ...image, slot: 1 }, memory], frame(1, 0)], /frame 0 after frame 0/],
    ]
  ) {
    using peer = await fakeSender(gpu, streams);
    using receiver = await peer.connecting;
    await peer.say([image, memory], frame(0, 0), ...said);
    const held = await receiver.receive();
    await rejects(receiver.receive(), InteropError, reason);
    const rest = peer.rest();
    assert(await isPending(rest));
    assert.equal(checked(held), 0);
    held.dispose();
    assert.deepEqual(await rest, ["release"]);
  }
}, { stacks });

onEachStack("an image with linear tiling is received", async (gpu) => {
  using streams = ownStreams();
  using stack = new DisposableStack();
  using peer = await fakeSender(gpu, streams);
  using receiver = await peer.connecting;
  await peer.say(realImage(gpu, stack, "linear"), frame(0, 0));
  using received = await receiver.receive();
  assert.deepEqual([received.shape.tiling, checked(received)], ["linear", 0]);
}, { stacks: [MESA_GL] });

onEachStack("a signal that was promised and never made is a time-out", async (gpu, stack) => {
  using streams = ownStreams();
  FrameReceiver.list();
  // The context stays stuck, so it gets a process of its own.
  const stdout = await succeeds(script(
    `import { encode } from "${import.meta.resolve("../../src/stream/wire.ts")}";
    using gpu = lib.Gpu.open({ ...input.options, timeout: 1500, validation: false });
    using vulkan = lib.VulkanDevice.open({ matching: gpu.gl });
    using listener = lib.HandleSocket.listen(input.path, { type: "seqpacket" });
    const connecting = lib.FrameReceiver.connect(gpu, "s", { wait: true });
    using socket = await listener.accept();
    await socket.send(encode(input.stream));
    using receiver = await connecting;
    const image = vulkan.createImage(input.stream);
    const message = { ...image.shape, ...image.allocation, memoryType: 0, slot: 0, semaphore: true };
    await socket.send(encode({ ...message, type: "image" }), [image.export(), vulkan.createSemaphore().export()]);
    await socket.send(encode(input.frame));
    using frame = await receiver.receive();
    await Promise.try(() => frame.read()).catch((error) => console.log(String(error)));`,
    {
      input: {
        options: stack.options,
        path: `${streams.path}/s.sock`,
        stream: stream(gpu),
        frame: frame(0, 0, true),
      },
    },
  ));
  assert.match(stdout, new RegExp(`^${DriverError.name}: .*timed out`));
}, { stacks: [ANGLE] });
