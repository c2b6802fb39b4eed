import assert from "node:assert/strict";
import { DriverError, HandleError, MemoryObject, Win32Handle, Win32Name } from "../../mod.ts";
import { kernel32 } from "../../src/handle/windows.ts";
import { driver, onDriver, openGL } from "../driver/harness.ts";
import { throws } from "../support/data.ts";

onDriver("an NT handle is closed once, however often it is disposed", () => {
  const object = driver.create("d3d12-fence");
  const raw = object.open();
  const handle = Win32Handle.adopt(raw, "d3d12-fence");
  assert.deepEqual([handle.state, handle.handle, handle.type], ["owned", raw, "d3d12-fence"]);
  handle.dispose();
  handle.dispose();
  assert.deepEqual([handle.state, object.handles], ["closed", 0]);
  for (const use of [() => handle.handle, () => handle.clone(), () => handle.release()]) {
    throws(use, HandleError, /closed when it was disposed/);
  }
});

onDriver("a clone of an NT handle is a second handle, which outlives the first", () => {
  const object = driver.create("d3d11-image");
  const handle = Win32Handle.adopt(object.open(), "d3d11-image", { label: "frame" });
  using clone = handle.clone();
  assert.notEqual(clone.handle, handle.handle);
  assert.deepEqual([clone.type, clone.label, object.handles], ["d3d11-image", "frame", 2]);
  handle.dispose();
  assert.deepEqual([clone.state, object.handles], ["owned", 1]);
});

onDriver("a released NT handle stays open, and can be adopted as a number or a pointer", () => {
  const object = driver.create("opaque");
  const first = Win32Handle.adopt(object.open());
  const raw = first.release();
  first.dispose();
  assert.deepEqual([first.state, object.handles], ["transferred", 1]);
  assert.equal(Win32Handle.adopt(Number(raw)).release(), raw);
  using last = Win32Handle.adopt(Deno.UnsafePointer.create(raw));
  assert.equal(last.handle, raw);
});

onDriver("an NT handle cannot have two owners", () => {
  using handle = Win32Handle.adopt(driver.create("opaque").open());
  throws(() => Win32Handle.adopt(handle.handle), HandleError, /another handle owns it/);
});

onDriver("a KMT handle is never closed, even if an NT handle has its value", () => {
  const object = driver.create("opaque");
  using nt = Win32Handle.adopt(object.open());
  for (const type of ["opaque-kmt", "d3d11-image-kmt"]) {
    const handle = Win32Handle.adopt(nt.handle, type);
    using clone = handle.clone();
    handle.dispose();
    assert.deepEqual([handle.state, clone.handle, clone.type], ["closed", nt.handle, type]);
  }
  assert.deepEqual([nt.state, object.handles], ["owned", 1]);
});

onDriver("what is no open NT handle cannot be adopted", () => {
  const raw = driver.create("opaque").open();
  Win32Handle.adopt(raw).dispose();
  for (const value of [raw, 2n ** 64n - 1n, 2n ** 64n - 2n]) {
    throws(() => Win32Handle.adopt(value), HandleError, /is not open/);
  }
  for (const value of [0, 0n, -1n, 2n ** 64n, 1.5]) {
    throws(() => Win32Handle.adopt(value), RangeError, /The handle must be/);
  }
  for (const value of [null, "4", {}]) throws(() => Win32Handle.adopt(value), TypeError, /pointer/);
  throws(() => Win32Handle.adopt(4n, "vmo"), TypeError, /type must be one of/);
});

onDriver("an NT handle that other code has closed is neither imported nor cloned", () => {
  using gl = openGL();
  const handle = Win32Handle.adopt(driver.create("opaque", { size: 4 }).open());
  kernel32.CloseHandle(handle.handle);
  throws(() => MemoryObject.import(gl, handle, { size: 4 }), HandleError, /is not open/);
  throws(() => handle.clone(), DriverError, /DuplicateHandle failed with Windows error 6$/);
  assert.deepEqual(driver.calls(), []);
  handle.release();
});

onDriver("a name has 1 to 32,767 code units and no NUL", () => {
  assert.equal(new Win32Name("x".repeat(32767)).type, "opaque");
  for (const name of ["", "x".repeat(32768)]) throws(() => new Win32Name(name), RangeError, /1 to/);
  for (const name of ["a\0b", "a\0"]) throws(() => new Win32Name(name), TypeError, /NUL/);
  throws(() => new Win32Name(7), TypeError, /must be a string/);
});

onDriver("a name reaches the driver code unit for code unit", () => {
  using gl = openGL();
  const names = ["plain", "\u00e9", "e\u0301", "\u0100\u0200", "🎞", "lone \ud83c", "x".repeat(200)];
  names.forEach((name, index) => driver.create("opaque", { size: 4, name }).bytes.fill(index + 1));
  names.forEach((name, index) => {
    using memory = MemoryObject.import(gl, new Win32Name(name), { size: 4 });
    assert.equal(memory.createBuffer({ size: 1 }).read()[0], index + 1, name);
  });
});
