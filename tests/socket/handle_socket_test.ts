import assert from "node:assert/strict";
import { DisposedError, DriverError, HandleError, HandleSocket, InteropError } from "../../mod.ts";
import { assertBytes, noise, rejects, throws } from "../support/data.ts";
import { test } from "../support/stacks.ts";
import {
  c,
  isCloseOnExec,
  memfd,
  openFds,
  script,
  succeeds,
  tempDir,
  withSpareFds,
} from "../support/system.ts";
import { compile, isPending, start } from "../support/processes.ts";

const bytes = (text) => new TextEncoder().encode(text);
const text = (data) => new TextDecoder().decode(data);
const fileWith = (content) => memfd(content.length, { bytes: bytes(content) });
const abstract = () => `\0gpu_interop-${crypto.randomUUID()}`;
const files = () => openFds().filter((link) => link.includes("memfd:test")).length;

function contentOf(handle) {
  const buffer = new Uint8Array(64);
  return text(buffer.subarray(0, Number(c.pread(handle.fd, buffer, 64, 0))));
}

async function pair(type) {
  using listener = HandleSocket.listen(abstract(), { type });
  const a = await HandleSocket.connect(listener.path, { type });
  const b = await listener.accept();
  return { a, b, [Symbol.dispose]: () => (a.dispose(), b.dispose()) };
}

/** All that comes until the end, and the content of each file that came with it. */
async function drain(socket) {
  const parts = [], contents = [];
  for (let message; (message = await socket.receive());) {
    parts.push(message.data);
    for (using handle of message.handles) contents.push(contentOf(handle));
  }
  return { data: await new Blob(parts).bytes(), contents };
}

test("a send with too many fds takes no earlier send's bytes with it", async () => {
  using sockets = await pair("stream");
  using file = fileWith("x");
  for (const earlier of ["1", "12", "123456789"]) {
    for (const part of earlier) await sockets.a.send(bytes(part));
    await sockets.a.send(bytes("lost"), [file, file, file]);
    await sockets.a.send(bytes("later"));
    const receive = async () => text((await sockets.b.receive({ maxHandles: 1 })).data);
    assert.equal(await receive(), earlier);
    await rejects(receive(), HandleError, /more than 1 fds/);
    assert.equal(await receive(), "later");
  }
});

test("a C program and a HandleSocket trade bytes and fds, with no framing", async () => {
  using program = await compile("socket/peer");
  using dir = tempDir();
  using listener = HandleSocket.listen(`${dir.path}/s`);
  await using peer = start(program.path, ["trade", listener.path]);
  using socket = await listener.accept();
  assert.deepEqual(socket.peer, { pid: peer.pid, uid: Deno.uid(), gid: Deno.gid() });

  const { data, handles } = await socket.receive();
  assert.equal(text(data), "from C");
  assert.deepEqual(handles.map(contentOf), ["first", "second"]);
  for (using handle of handles) {
    assert.equal(handle.state, "owned");
    assert(isCloseOnExec(handle.fd));
  }
  using file = fileWith("file");
  await socket.send(bytes("text and "), [file]);
  assert.equal(file.state, "owned");
  assert.equal(text((await drain(socket)).data), "text and file");
  await succeeds(peer.ended);
});

test("an empty packet is a message, and not the end", async () => {
  using program = await compile("socket/peer");
  using dir = tempDir();
  using listener = HandleSocket.listen(`${dir.path}/s`, { type: "seqpacket" });
  await using peer = start(program.path, ["empty-packets", listener.path]);
  using socket = await listener.accept();
  const next = async () => (await socket.receive())?.data.length;
  assert.deepEqual([await next(), await next()], [0, 0]);
  await socket.send(bytes("!"));
  await succeeds(peer.ended);
  assert.deepEqual([await next(), await next(), await next()], [0, 1, undefined]);
});

test("it connects to one of Deno's own Unix listeners", async () => {
  using dir = tempDir();
  using listener = Deno.listen({ transport: "unix", path: `${dir.path}/s` });
  using socket = await HandleSocket.connect(`${dir.path}/s`);
  using other = await listener.accept();
  await socket.send(Uint16Array.of(0x0201, 0x0403).subarray(1));
  const buffer = new Uint8Array(8);
  assert.deepEqual([...buffer.subarray(0, await other.read(buffer))], [3, 4]);
});

test("sockets are close-on-exec", async () => {
  const sockets = () =>
    [...Deno.readDirSync("/proc/self/fd")].map(({ name }) => Number(name)).filter((fd) =>
      c.fcntl(fd, 1, 0) >= 0 && Deno.readLinkSync(`/proc/self/fd/${fd}`).startsWith("socket:")
    );
  const before = sockets();
  using _listener = HandleSocket.listen(abstract());
  using _pair = await pair();
  assert.deepEqual(
    sockets().filter((fd) => !before.includes(fd)).map(isCloseOnExec),
    [true, true, true],
  );
});

test("253 fds travel in one message, in order, and 254 are refused", async () => {
  using sockets = await pair();
  using stack = new DisposableStack();
  const names = Array.from({ length: 253 }, (_, at) => `file ${at}`);
  const handles = names.map((name) => stack.use(fileWith(name)));
  await rejects(sockets.a.send(bytes("x"), [...handles, handles[0]]), RangeError, /253, not 254/);
  await sockets.a.send(bytes("x"), handles);
  sockets.a.dispose();
  assert.deepEqual((await drain(sockets.b)).contents, names);
});

test("truncated control data is an error that leaves no fd open", async () => {
  using sockets = await pair("seqpacket");
  using file = fileWith("x");
  for (const maxHandles of [0, 1, 2]) {
    await sockets.a.send(bytes("lost"), [file, file, file]);
    await rejects(sockets.b.receive({ maxHandles }), HandleError, /control data was truncated/);
    assert.equal(files(), 1);
  }
  await sockets.a.send(bytes("next"));
  assert.equal(text((await sockets.b.receive()).data), "next");
});

Deno.test("running out of fds while receiving is an error that leaves none open", async () => {
  const stdout = await succeeds(script(
    `
    import { limitFds, memfd, openFds } from "${import.meta.resolve("../support/system.ts")}";
    using listener = lib.HandleSocket.listen(input);
    using a = await lib.HandleSocket.connect(input);
    using b = await listener.accept();
    using file = memfd(1);
    await a.send(Uint8Array.of(1), Array(200).fill(file));
    limitFds(50);
    console.log(await b.receive().catch((error) => error.name));
    console.log(openFds().filter((link) => link.includes("memfd:test")).length);`,
    {
      input: abstract(),
    },
  ));
  assert.equal(stdout, "HandleError\n1\n");
});

test("a packet longer than maxBytes is an error, and its fds are closed", async () => {
  using sockets = await pair("seqpacket");
  using file = fileWith("x");
  await sockets.a.send(noise(100), [file]);
  await rejects(sockets.b.receive({ maxBytes: 99 }), InteropError, /longer than 99 bytes/);
  assert.equal(files(), 1);
});

test("large sends arrive whole and in order, though their arguments change at once", async () => {
  using sockets = await pair();
  const wanted = noise(12 << 20);
  const sends = [0, 1, 2].map((part) => {
    const data = wanted.slice(part << 22, part + 1 << 22);
    using file = fileWith(`part ${part}`);
    const sending = sockets.a.send(data, [file]);
    data.fill(0);
    return sending;
  });
  assert(await isPending(sends[0]));
  const [{ data, contents }] = await Promise.all([
    drain(sockets.b),
    Promise.all(sends).then(() => sockets.a.dispose()),
  ]);
  assertBytes(data, wanted);
  assert.deepEqual(contents, ["part 0", "part 1", "part 2"]);
});

test("many waiting receives leave timers and file reads running", async () => {
  using stack = new DisposableStack();
  const pairs = [];
  for (let count = 0; count < 100; count++) pairs.push(stack.use(await pair()));
  const receives = pairs.map(({ b }) => b.receive());
  assert(await isPending(Promise.race(receives)));
  assert.match(await Deno.readTextFile("/proc/self/status"), /^Name:/);
  for (const [at, { a }] of pairs.entries()) await a.send(Uint8Array.of(at));
  assert.deepEqual((await Promise.all(receives)).map(({ data }) => data[0]), [...pairs.keys()]);
});

test("a loop that never has to wait still lets timers run", async () => {
  using sockets = await pair();
  let fired = false;
  setTimeout(() => fired = true, 1);
  for (let round = 0; round < 200_000 && !fired; round++) {
    await sockets.a.send(Uint8Array.of(1));
    await sockets.b.receive();
  }
  assert(fired);
});

test("an aborted wait rejects with the signal's reason, and loses nothing", async () => {
  using sockets = await pair();
  using listener = HandleSocket.listen(abstract());
  const stop = new AbortController();
  const { signal } = stop;
  const calls = () => [
    sockets.b.receive({ signal }),
    sockets.b.receive({ signal }),
    listener.accept({ signal }),
  ];
  const waits = calls();
  const patient = sockets.b.receive();
  assert(await isPending(Promise.race(waits)));
  stop.abort(new Error("enough"));
  await Promise.all([
    ...waits,
    ...calls(),
    sockets.a.send(bytes("never"), [], { signal }),
    HandleSocket.connect(listener.path, { signal }),
  ].map((each) => rejects(each, Error, /^enough$/)));
  await sockets.a.send(bytes("after"));
  assert.equal(text((await patient).data), "after");
});

test("an aborted send disposes the socket only if part of it has gone", async () => {
  using sockets = await pair();
  using file = fileWith("x");
  const [first, second] = [new AbortController(), new AbortController()];
  const begun = sockets.a.send(noise(4 << 20), [], first);
  const queued = sockets.a.send(bytes("x"), [file], second);
  second.abort();
  await rejects(queued, DOMException, /aborted/);
  assert(!sockets.a.disposed);
  first.abort();
  await rejects(begun, DOMException, /aborted/);
  assert(sockets.a.disposed);
  assert.deepEqual((await drain(sockets.b)).contents, []);
});

test("a connect waits while the listener's queue is full, and can be aborted", async () => {
  using listener = HandleSocket.listen(abstract());
  using stack = new DisposableStack();
  const stop = new AbortController();
  let waiting;
  while (!waiting) {
    const connecting = HandleSocket.connect(listener.path, stop).then((each) => stack.use(each));
    const turn = new Promise((resolve) => setImmediate(resolve));
    if (!await Promise.race([connecting, turn])) waiting = connecting;
    await turn;
  }
  const patient = HandleSocket.connect(listener.path);
  stop.abort();
  await rejects(waiting, DOMException, /aborted/);
  using _room = await listener.accept();
  using socket = await patient;
  assert.equal(socket.peer.pid, Deno.pid);
});

test("dispose ends pending calls, and later ones are refused", async () => {
  using sockets = await pair();
  const listener = HandleSocket.listen(abstract());
  using file = fileWith("x");
  const { a } = sockets;
  const calls = () => [
    a.receive(),
    a.receive(),
    a.send(noise(4 << 20)),
    a.send(bytes("x"), [file]),
    listener.accept(),
  ];
  const pending = calls();
  const loop = Array.fromAsync(listener);
  assert(await isPending(Promise.race([...pending, loop])));
  a.dispose();
  listener.dispose();
  await Promise.all(
    [...pending, ...calls()].map((each) => rejects(each, DisposedError, /disposed/)),
  );
  assert.deepEqual(await loop, []);
  throws(() => a.peer, DisposedError, /HandleSocket/);
});

test("an address is free as soon as its listener is disposed", async () => {
  const path = abstract();
  for (let round = 0; round < 50; round++) {
    const listener = HandleSocket.listen(path);
    const accepting = rejects(listener.accept(), DisposedError, /disposed/);
    await new Promise((resolve) => setTimeout(resolve, 1));
    listener.dispose();
    HandleSocket.listen(path).dispose();
    await accepting;
  }
});

test("what a peer sent can be read after it has closed, and sending to it is an error", async () => {
  using sockets = await pair();
  await sockets.b.send(bytes("never read"));
  await sockets.a.send(bytes("last words"));
  sockets.a.dispose();
  assert.equal(text((await drain(sockets.b)).data), "last words");
  assert.equal(await sockets.b.receive(), null);
  await rejects(sockets.b.send(bytes("x")), DriverError, /sendmsg failed.*errno 32/);
});

test("a listener replaces a dead socket file and no other, and removes its own", async () => {
  using dir = tempDir();
  const path = `${dir.path}/s`;
  await rejects(HandleSocket.connect(path), DriverError, /connect failed.*errno 2\)/);
  {
    using _live = HandleSocket.listen(path);
    throws(() => HandleSocket.listen(path), DriverError, /errno 98/);
    Deno.linkSync(path, `${path}-dead`);
  }
  HandleSocket.listen(`${path}-dead`).dispose();
  assert.deepEqual([...Deno.readDirSync(dir.path)], []);
  Deno.writeTextFileSync(path, "mine");
  throws(() => HandleSocket.listen(path), DriverError, /errno 98/);
  assert.equal(Deno.readTextFileSync(path), "mine");
});

test("wrong arguments are refused before anything is sent", async () => {
  using sockets = await pair();
  const { a, b } = sockets;
  const closed = fileWith("x");
  closed.dispose();
  await rejects(a.send("text"), TypeError, /typed array/);
  await rejects(a.send(new Uint8Array(0)), RangeError, /at least one byte/);
  await rejects(a.send(bytes("x"), [3]), TypeError, /FdHandle, not 3/);
  await rejects(a.send(bytes("x"), new Array(1)), TypeError, /FdHandle, not undefined/);
  await rejects(a.send(bytes("x"), [closed]), HandleError, /closed/);
  await rejects(a.send(bytes("x"), [], { signal: {} }), TypeError, /AbortSignal/);
  await rejects(b.receive({ maxBytes: 0 }), RangeError, /maxBytes/);
  await rejects(HandleSocket.connect("x".repeat(108)), RangeError, /1 to 107 bytes/);
  await rejects(HandleSocket.connect("a\0b"), TypeError, /NUL/);
  throws(() => HandleSocket.listen(""), RangeError, /1 to 107 bytes/);
  throws(() => HandleSocket.listen(abstract(), { type: "dgram" }), TypeError, /"seqpacket"/);
  a.dispose();
  assert.equal(await b.receive(), null);
});

test("a wait that cannot start for lack of fds is an error, and the next one works", async () => {
  using listener = HandleSocket.listen(abstract());
  await rejects(withSpareFds(0, () => listener.accept()), DriverError, /errno 24/);
  const accepting = listener.accept();
  using _client = await HandleSocket.connect(listener.path);
  using server = await accepting;
  assert.equal(server.peer.pid, Deno.pid);
});

Deno.test("off Linux, sockets, streams and fromProcess are unsupported", async () => {
  using dir = tempDir();
  Deno.writeTextFileSync(
    `${dir.path}/windows.js`,
    `Object.defineProperty(Deno, "build", { value: { ...Deno.build, os: "windows" } });`,
  );
  const stdout = await succeeds(script(
    `
    for (const call of [
      () => lib.HandleSocket.listen("s"),
      () => lib.HandleSocket.connect("s"),
      () => lib.FrameReceiver.list(),
      () => lib.FdHandle.fromProcess(1, 0),
    ]) await Promise.try(call).catch((error) => console.log(String(error)));`,
    {
      flags: ["-A", `--preload=${dir.path}/windows.js`],
    },
  ));
  assert.match(stdout, /^(UnsupportedError: .*need Linux, not windows\n){4}$/);
});
