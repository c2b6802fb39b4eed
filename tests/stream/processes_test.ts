// Streams between real processes, which are also stopped and killed.
import assert from "node:assert/strict";
import { FrameReceiver, FrameSender, InteropError } from "../../mod.ts";
import { noise, rejects } from "../support/data.ts";
import { ANGLE, MESA_GL, MESA_GLES, onEachStack } from "../support/stacks.ts";
import { succeeds } from "../support/system.ts";
import { checked, nextIndex, painter, range, remaining, SMALL } from "./pattern.ts";
import {
  actor,
  compile,
  eventually,
  indicesIn,
  ownStreams,
  sleep,
  start,
} from "../support/processes.ts";

const stacks = [MESA_GL, ANGLE];
/** Large enough that a kill is likely to fall in the middle of a frame. */
const LARGE = { ...SMALL, width: 400, height: 300 };

function assertRising(indices) {
  assert(indices.every((index, at) => !at || index > indices[at - 1]), String(indices));
}

onEachStack("1,000 frames reach three processes, and each is checked", async (gpu, stack) => {
  using streams = ownStreams();
  const common = { options: stack.options, name: "s" };
  // On Mesa, one receiver uses the other API.
  const options = stack === MESA_GL ? MESA_GLES.options : stack.options;
  await using sender = actor({ ...common, role: "send", count: 1000, receivers: 3 });
  await using lossless = actor({ ...common, options, role: "receive", lossless: true });
  await using skipping = actor({ ...common, role: "receive" });
  using receiver = await FrameReceiver.connect(gpu, "s", { wait: true, lossless: true });
  assert.deepEqual(await remaining(receiver), range(1000));
  assert.deepEqual(indicesIn(await succeeds(lossless.ended)), range(1000));
  const some = indicesIn(await succeeds(skipping.ended));
  assertRising(some);
  assert.equal(some.at(-1), 999);
  await succeeds(sender.ended);
  assert.deepEqual(streams.files(), []);
}, { stacks });

onEachStack(
  "receivers join and leave a running stream, and see no torn frame",
  async (gpu, stack) => {
    using _streams = ownStreams();
    await using _sender = actor({ role: "send", options: stack.options, name: "s", size: LARGE });
    const indices = [];
    for (const choice of noise(12, 3)) {
      const lossless = choice % 2 === 0;
      using receiver = await FrameReceiver.connect(gpu, "s", { wait: true, lossless });
      using held = await receiver.receive();
      const seen = [checked(held)];
      while (seen.length < 6) seen.push(await nextIndex(receiver));
      if (lossless) assert.deepEqual(seen, range(6, seen[0]));
      assertRising(seen);
      indices.push(checked(held));
    }
    assertRising(indices);
  },
  { stacks },
);

onEachStack("a stopped receiver stalls nobody, and then skips ahead", async (gpu, { options }) => {
  using _streams = ownStreams();
  using sender = FrameSender.open(gpu, "s", SMALL);
  const paint = painter(gpu, sender);
  await using stopped = actor({ role: "receive", options, name: "s" });
  await paint();
  await stopped.says(/^0$/m);
  stopped.kill("SIGSTOP");
  using other = await FrameReceiver.connect(gpu, "s", { wait: true, lossless: true });
  for (let index = 0; index < 300; index++) {
    assert.equal(await nextIndex(other), index);
    await paint();
  }
  stopped.kill("SIGCONT");
  await stopped.says(/^300$/m);
  sender.dispose();
  assert(indicesIn(await succeeds(stopped.ended)).length <= 3);
}, { stacks });

onEachStack("a killed sender ends in an error, after whole frames only", async (gpu, stack) => {
  using streams = ownStreams();
  const options = { ...stack.options, validation: false };
  for (const [round, delay] of noise(6, 11).entries()) {
    await using sender = actor({ role: "send", options, name: "s", size: LARGE });
    using receiver = await FrameReceiver.connect(gpu, "s", {
      wait: true,
      lossless: round % 2 === 0,
    });
    const held = round ? await receiver.receive() : undefined;
    const killing = sleep(round && delay / 3).then(() => sender.kill("SIGKILL"));
    await rejects(remaining(receiver), InteropError, /its sender has gone without closing it/);
    await rejects(receiver.receive(), InteropError, /its sender has gone/);
    if (held) checked(held);
    await killing;
  }
  assert.deepEqual(FrameReceiver.list(), []);
  assert.deepEqual(streams.files(), []);
}, { stacks });

onEachStack("killed receivers leave the sender and the others running", async (gpu, stack) => {
  using _streams = ownStreams();
  const options = { ...stack.options, validation: false };
  using sender = FrameSender.open(gpu, "s", LARGE);
  using witness = await FrameReceiver.connect(gpu, "s", { wait: true, lossless: true });
  const paint = painter(gpu, sender);
  let index = 0;
  const step = async () => {
    await paint();
    assert.equal(await nextIndex(witness), index++);
  };
  for (const [round, delay] of noise(6, 12).entries()) {
    await using victim = actor({ role: "receive", options, name: "s", lossless: round % 2 === 0 });
    await sender.waitForReceivers(2);
    const killing = sleep(round && delay).then(() => victim.kill("SIGKILL"));
    while (sender.receivers > 1) await step();
    await killing;
    const { code, stdout, stderr } = await victim.ended;
    assert.equal(code, 137, stderr);
    assertRising(indicesIn(stdout));
    await step();
  }
}, { stacks });

onEachStack("killing a stopped lossless receiver frees the sender", async (gpu, { options }) => {
  using _streams = ownStreams();
  using sender = FrameSender.open(gpu, "s", SMALL);
  await using victim = actor({ role: "receive", options, name: "s", lossless: true });
  await victim.says(/connected/);
  victim.kill("SIGSTOP");
  await eventually(() => /^State:\s+T/m.test(Deno.readTextFileSync(`/proc/${victim.pid}/status`)));
  const paint = painter(gpu, sender);
  await paint(4);
  const rest = paint(4).then(() => sender.receivers);
  await sleep(30);
  victim.kill("SIGKILL");
  assert.equal(await rest, 0);
}, { stacks });

onEachStack("a Vulkan sender in C is listed and received from", async (gpu, stack) => {
  using streams = ownStreams();
  using program = await compile("stream/sender", "-lvulkan");
  const [device, env, ending] = stack === ANGLE
    ? [
      "SwiftShader",
      { VK_ICD_FILENAMES: `${stack.options.driverDir}/vk_swiftshader_icd.json` },
      "with",
    ]
    : ["llvmpipe", {}, "without"];
  for (const lossless of [true, false]) {
    await using sender = start(program.path, ["from C", device, "50"], {
      env: { ...env, VK_INSTANCE_LAYERS: "VK_LAYER_KHRONOS_validation" },
    });
    await sender.says(/listening/);
    assert.deepEqual(FrameReceiver.list(), [{ name: "from C", pid: sender.pid, ...SMALL }]);
    using receiver = await FrameReceiver.connect(gpu, "from C", { wait: true, lossless });
    assert.deepEqual(await remaining(receiver), range(50));
    assert.match(await succeeds(sender.ended), new RegExp(`sent ${ending} semaphores`));
    assert.deepEqual(streams.files(), []);
  }
}, { stacks });
