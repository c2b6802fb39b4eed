import assert from "node:assert/strict";
import { MemoryObject, Semaphore, UnsupportedError, Win32Handle, Win32Name } from "../../mod.ts";
import { throws } from "../support/data.ts";
import { onEachStack, test } from "../support/stacks.ts";
import { script, succeeds } from "../support/system.ts";

// In a new process, since this one may have loaded the doubles.
test("NT and Zircon handles say which system they need", async () => {
  const output = await succeeds(script(`
    for (const adopt of [() => lib.Win32Handle.adopt(4n), () => lib.ZirconHandle.adopt(7, "vmo")]) {
      try { adopt(); } catch (error) { console.log(String(error)); }
    }`));
  assert.match(output, /^UnsupportedError: .*needs Windows\nUnsupportedError: .*needs Fuchsia\n$/);
});

onEachStack("a driver without the Win32 extensions refuses their handles and names", (gpu) => {
  using handle = Win32Handle.adopt(0x40000002n, "opaque-kmt");
  for (const source of [handle, new Win32Name("name")]) {
    const allocation = { size: 4 };
    throws(() => MemoryObject.import(gpu.gl, source, allocation), UnsupportedError, /object_win32/);
    throws(() => Semaphore.import(gpu.gl, source), UnsupportedError, /GL_EXT_semaphore_win32/);
    throws(() => gpu.vulkan.importBuffer(source, allocation, allocation), UnsupportedError, /-fd/);
  }
  assert.equal(handle.state, "owned");
});
