// Names, listings, and the directory that holds them.
import assert from "node:assert/strict";
import {
  DisposedError,
  DriverError,
  FrameReceiver,
  FrameSender,
  HandleSocket,
  InteropError,
} from "../../mod.ts";
import { rejects, throws } from "../support/data.ts";
import { MESA_GL, onEachStack } from "../support/stacks.ts";
import { run, script, succeeds } from "../support/system.ts";
import { nextIndex, painter, SMALL } from "./pattern.ts";
import { actor, compile, isPending, ownStreams, start } from "../support/processes.ts";

const test = (name, body) => onEachStack(name, body, { stacks: [MESA_GL] });
const names = () => FrameReceiver.list().map((each) => each.name);

async function assertWorks(gpu, name) {
  using sender = FrameSender.open(gpu, name, SMALL);
  using receiver = await FrameReceiver.connect(gpu, name);
  await painter(gpu, sender)();
  assert.equal(await nextIndex(receiver), 0);
  assert.deepEqual(names(), [name]);
}

test("a listing shows live streams, and does not join them", async (gpu) => {
  using streams = ownStreams();
  assert.deepEqual(FrameReceiver.list(), []);
  const b = FrameSender.open(gpu, "b", { width: 3, height: 2, format: "r8unorm" });
  const a = FrameSender.open(gpu, "a", SMALL);
  b.resize({ width: 5, height: 4 });
  const joined = a.waitForReceivers();
  assert.deepEqual(FrameReceiver.list(), [
    { name: "a", pid: Deno.pid, ...SMALL },
    { name: "b", pid: Deno.pid, width: 5, height: 4, format: "r8unorm" },
  ]);
  assert(await isPending(joined));
  a.dispose();
  assert.deepEqual(names(), ["b"]);
  b.dispose();
  assert.deepEqual(streams.files(), []);
});

test("a listing copes with other files, and with a sender that describes nothing", async () => {
  using streams = ownStreams();
  FrameReceiver.list();
  using _bare = HandleSocket.listen(`${streams.path}/bare.sock`, { type: "seqpacket" });
  Deno.writeTextFileSync(`${streams.path}/bare.lock`, "nonsense");
  Deno.writeTextFileSync(`${streams.path}/notes.txt`, "");
  await succeeds(run("sh", ["-c", `: > "$(printf '\\377').sock"`], { cwd: streams.path }));
  assert.deepEqual(FrameReceiver.list(), [{ name: "bare", pid: Deno.pid }]);
});

test("connect waits for a stream only if it is asked to", async (gpu) => {
  using _streams = ownStreams();
  await rejects(FrameReceiver.connect(gpu, "s"), InteropError, /no such stream.*wait: true/);
  const stop = new AbortController();
  const [aborted, patient, orphan] = [["s", stop.signal], ["s"], ["never"]].map(([name, signal]) =>
    FrameReceiver.connect(gpu, name, { wait: true, signal })
  );
  assert(await isPending(Promise.race([aborted, patient, orphan])));
  stop.abort(new Error("enough"));
  await rejects(aborted, Error, /^enough$/);
  await painter(gpu, FrameSender.open(gpu, "s", SMALL))();
  assert.equal(await nextIndex(await patient), 0);
  gpu.dispose();
  await rejects(orphan, DisposedError, /Gpu/);
});

test("a live name cannot be taken over, even from a process that is stopped", async (gpu) => {
  using streams = ownStreams();
  await using owner = actor({ role: "send", options: MESA_GL.options, name: "s", receivers: 1 });
  await owner.says(/open/);
  const inUse = new RegExp(`in use by process ${owner.pid}`);
  throws(() => FrameSender.open(gpu, "s", SMALL), InteropError, inUse);
  owner.kill("SIGSTOP");
  throws(() => FrameSender.open(gpu, "s", SMALL), InteropError, inUse);
  Deno.removeSync(`${streams.path}/s.lock`);
  throws(() => FrameSender.open(gpu, "s", SMALL), InteropError, inUse);
  owner.kill("SIGCONT");
  using receiver = await FrameReceiver.connect(gpu, "s", { wait: true, lossless: true });
  assert.equal(await nextIndex(receiver), 0);
});

test("a dead sender's name is free, and a listing removes its files", async (gpu) => {
  using streams = ownStreams();
  for (const name of ["reused", "swept"]) {
    await using sender = actor({ role: "send", options: MESA_GL.options, name, receivers: 1 });
    await sender.says(/open/);
  }
  assert.equal(streams.files().length, 4);
  await rejects(FrameReceiver.connect(gpu, "reused"), InteropError, /no such stream/);
  await assertWorks(gpu, "reused");
  assert.deepEqual(streams.files(), []);
});

test("a name cannot leave the directory, and is otherwise free text", async (gpu) => {
  using streams = ownStreams();
  const refused = [
    "",
    ".",
    "..",
    "../s",
    "a/b",
    "/s",
    ".s",
    "a\nb",
    "a\0",
    "\ud800",
    "é".repeat(33),
    7,
  ];
  for (const name of refused) {
    throws(() => FrameSender.open(gpu, name, SMALL), TypeError, /stream's name/);
    await rejects(FrameReceiver.connect(gpu, name), TypeError, /stream's name/);
  }
  assert.deepEqual([...Deno.readDirSync(streams.runtime)], []);
  for (const name of ["a b", "$(x);*", "-x", "a.sock", "a..\\b", "カメラ 📷", "é".repeat(32)]) {
    await assertWorks(gpu, name);
  }
});

test("a runtime directory too long for a socket's address works", async (gpu) => {
  using streams = ownStreams("/" + "long".repeat(40));
  await assertWorks(gpu, "n".repeat(64));
  assert.deepEqual(streams.files(), []);
});

test("the directory is made private, and is refused if it is not", async (gpu) => {
  using streams = ownStreams();
  const refused = async (kind, message) => {
    throws(() => FrameReceiver.list(), kind, message);
    throws(() => FrameSender.open(gpu, "s", SMALL), kind, message);
    await rejects(FrameReceiver.connect(gpu, "s", { wait: true }), kind, message);
  };
  const notPrivate = () => refused(InteropError, /must be a directory of yours with mode 700/);
  FrameReceiver.list();
  assert.equal(Deno.statSync(streams.path).mode & 0o777, 0o700);
  Deno.chmodSync(streams.path, 0o710);
  await notPrivate();
  Deno.chmodSync(streams.path, 0o700);
  Deno.renameSync(streams.path, `${streams.path}-real`);
  Deno.symlinkSync(`${streams.path}-real`, streams.path);
  await notPrivate();
  Deno.removeSync(streams.path);
  Deno.writeTextFileSync(streams.path, "", { mode: 0o600 });
  await notPrivate();
  Deno.env.set("XDG_RUNTIME_DIR", `${streams.runtime}/missing`);
  await refused(DriverError, /mkdir failed.*Set XDG_RUNTIME_DIR/);
});

test("a sender that cannot open leaves its name free", (gpu) => {
  using streams = ownStreams();
  const open = (options) => () => FrameSender.open(gpu, "s", { ...SMALL, ...options });
  throws(open({ width: 0 }), RangeError, /width/);
  throws(open({ format: "depth32float" }), TypeError, /format/);
  throws(open({ lossless: 1 }), TypeError, /lossless/);
  throws(() => FrameSender.open({}, "s", SMALL), TypeError, /must be a Gpu/);
  assert.throws(open({ width: 16384, height: 16384, format: "rgba32float" }), /16384x16384/);
  assert.deepEqual(streams.files(), []);
});

test("--allow-ffi is all that a stream needs", async () => {
  using _streams = ownStreams();
  const stdout = await succeeds(script(
    `using gpu = lib.Gpu.open(input);
    using sender = lib.FrameSender.open(gpu, "s", { width: 1, height: 1, format: "r8unorm" });
    using receiver = await lib.FrameReceiver.connect(gpu, "s", { wait: true });
    await sender.send((texture) => texture.write(Uint8Array.of(42)));
    using frame = await receiver.receive();
    console.log(lib.FrameReceiver.list()[0].name, frame.read()[0]);`,
    { input: { ...MESA_GL.options, validation: false }, flags: ["--allow-ffi"] },
  ));
  assert.equal(stdout, "s 42\n");
});

function asRoot(name, body) {
  if (Deno.uid() === 0) test(name, body);
  else Deno.test.ignore(`${name} skipped: only root can act as another user`, () => {});
}

asRoot("a directory of another user is refused", () => {
  using streams = ownStreams();
  FrameReceiver.list();
  Deno.chownSync(streams.path, 65534, null);
  throws(() => FrameReceiver.list(), InteropError, /must be a directory of yours/);
});

asRoot("a peer of another user is refused by both sides", async (gpu) => {
  using streams = ownStreams();
  using program = await compile("socket/peer");
  using _sender = FrameSender.open(gpu, "ours", SMALL);
  await using receiver = start(program.path, ["stranger-receives", "ours.sock"], {
    cwd: streams.path,
  });
  assert.equal(await succeeds(receiver.ended), "0\n");
  await using sender = start(program.path, ["stranger-sends", "theirs.sock"], {
    cwd: streams.path,
  });
  await sender.says(/listening/);
  await rejects(FrameReceiver.connect(gpu, "theirs"), InteropError, /another user \(uid 65534\)/);
});
