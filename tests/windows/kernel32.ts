// Handles and memory of the system's own, with no driver.
import assert from "node:assert/strict";
import { wideString } from "../../ffi/strings.ts";
import { addressOf } from "../../ffi/struct.ts";
import {
  ClientBuffer,
  FdHandle,
  GLContext,
  HandleError,
  UnsupportedError,
  Win32Handle,
} from "../../mod.ts";
import { assertBytes, throws } from "../support/data.ts";
import { kernel } from "./system.ts";

const SYNCHRONIZE = 0x100000;
const HANDLE_FLAG_INHERIT = 1;
const MEM_COMMIT = 0x1000;

const newEvent = (name) => kernel.CreateEventW(null, 1, 0, name ? wideString(name) : null);

/** The handle's flags, or `undefined` if it is not open. */
function flagsOf(raw) {
  const flags = new Uint32Array(1);
  return kernel.GetHandleInformation(raw, flags) ? flags[0] : undefined;
}

Deno.test("a clone is the same kernel object, and is not inherited", () => {
  using handle = Win32Handle.adopt(newEvent());
  kernel.SetHandleInformation(handle.handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  using clone = handle.clone();
  assert.deepEqual([flagsOf(handle.handle), flagsOf(clone.handle)], [HANDLE_FLAG_INHERIT, 0]);
  assert.notEqual(kernel.WaitForSingleObject(clone.handle, 0), 0);
  kernel.SetEvent(handle.handle);
  assert.equal(kernel.WaitForSingleObject(clone.handle, 0), 0);
});

Deno.test("a named object goes with its last handle", () => {
  const name = "Local\\größe-🎞";
  const exists = () =>
    kernel.CloseHandle(kernel.OpenEventW(SYNCHRONIZE, 0, wideString(name))) !== 0;
  const handle = Win32Handle.adopt(newEvent(name));
  const clone = handle.clone();
  handle.dispose();
  assert.equal(exists(), true);
  clone.dispose();
  assert.equal(exists(), false);
});

Deno.test("a second disposal spares the next handle with the same value", () => {
  const raw = newEvent();
  const handle = Win32Handle.adopt(raw);
  handle.dispose();
  assert.equal(flagsOf(raw), undefined);
  using next = Win32Handle.adopt(newEvent());
  assert.equal(next.handle, raw);
  handle.dispose();
  assert.equal(flagsOf(raw), 0);
});

Deno.test("a handle that other code closed does not close the clone that gets its value", () => {
  using original = Win32Handle.adopt(newEvent());
  const stale = original.clone();
  const raw = stale.handle;
  kernel.CloseHandle(raw);
  using clone = original.clone();
  assert.equal(clone.handle, raw);
  throws(() => stale.handle, HandleError, /closed by code that did not own it/);
  stale.dispose();
  assert.equal(flagsOf(raw), 0);
});

Deno.test("client memory is whole pages of zeros, whose addresses stay taken once they were lent", () => {
  const client = ClientBuffer.allocate(5000);
  const view = client.bytes();
  const address = addressOf(view);
  const state = () => {
    const info = new Uint32Array(12);
    kernel.VirtualQuery(address, info, BigInt(info.byteLength));
    return info[8];
  };
  assertBytes(view, new Uint8Array(5000));
  assert.deepEqual([address % 4096n, state()], [0n, MEM_COMMIT]);
  throws(() => client.export(), UnsupportedError, /Linux/);
  client.dispose();
  assert.deepEqual([view.length, state()], [0, MEM_COMMIT]);
});

Deno.test("file descriptors say that they need Linux", () => {
  throws(() => FdHandle.adopt(0), UnsupportedError, /need Linux/);
});

Deno.test("a driverDir with no driver gives the system's reason", () => {
  const open = () => GLContext.open({ driverDir: Deno.cwd() });
  throws(open, UnsupportedError, /opengl32\.dll: Windows error 126/);
});
