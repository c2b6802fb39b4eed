import assert from "node:assert/strict";
import { FdHandle, HandleError } from "../../mod.ts";
import { libc } from "../../src/handle/posix.ts";
import { throws } from "../support/data.ts";
import { test } from "../support/stacks.ts";
import { c, isCloseOnExec, script, succeeds } from "../support/system.ts";
import { compile, start } from "../support/processes.ts";

/** Asked of the kernel itself, since containers often filter the call. */
function kernelAllows() {
  const process = libc.syscall(434n, BigInt(Deno.pid), 0n, 0n);
  const copy = libc.syscall(438n, process, process, 0n);
  for (const fd of [process, copy]) c.close(Number(fd));
  return copy >= 0;
}

const allowed = kernelAllows();

test(
  `fromProcess copies an fd out of another process${
    allowed ? "" : " skipped: the kernel refuses pidfd_getfd"
  }`,
  async () => {
    using program = await compile("socket/peer");
    await using peer = start(program.path, ["hold", ""]);
    const fd = Number((await peer.says(/\d+\n/))[0]);
    using handle = FdHandle.fromProcess(peer.pid, fd, { label: "theirs" });
    assert.deepEqual([handle.state, handle.label], ["owned", "theirs"]);
    assert(isCloseOnExec(handle.fd));
    assert.match(Deno.readLinkSync(`/proc/${peer.pid}/fd/${fd}`), /memfd:test/);
    throws(() => FdHandle.fromProcess(peer.pid, 999), HandleError, /fd 999.*not open there/);

    peer.kill("SIGKILL");
    await peer.ended;
    const content = new Uint8Array(4);
    c.pread(handle.fd, content, 4, 0);
    assert.equal(new TextDecoder().decode(content), "held");
    throws(() => FdHandle.fromProcess(peer.pid, fd), HandleError, /no such process/);
    const links = [...Deno.readDirSync("/proc/self/fdinfo")].filter(({ name }) =>
      c.fcntl(Number(name), 1, 0) >= 0 &&
      /^Pid:\s+-1/m.test(Deno.readTextFileSync(`/proc/self/fdinfo/${name}`))
    );
    assert.deepEqual(links, [], "No pidfd of the dead process may be left open");
  },
  { ignore: !allowed },
);

test("fromProcess says what to do when tracing is not permitted", async () => {
  using program = await compile("socket/peer");
  await using peer = start(program.path, ["hold-private", ""]);
  const fd = Number((await peer.says(/\d+\n/))[0]);
  // Root may trace anything, so it first becomes someone else.
  const stdout = await succeeds(script(
    `const { symbols } = Deno.dlopen("libc.so.6", { setuid: { parameters: ["u32"], result: "i32" } });
    symbols.setuid(65534);
    await Promise.try(() => lib.FdHandle.fromProcess(...input)).catch((e) => console.log(String(e)));`,
    { input: [peer.pid, fd] },
  ));
  assert.match(stdout, /^UnsupportedError: .* a HandleSocket/);
});

test("fromProcess refuses what is no pid or fd", () => {
  throws(() => FdHandle.fromProcess(0, 1), RangeError, /pid/);
  throws(() => FdHandle.fromProcess(Deno.pid, -1), RangeError, /fd/);
  throws(() => FdHandle.fromProcess("1", 1), TypeError, /pid/);
});
