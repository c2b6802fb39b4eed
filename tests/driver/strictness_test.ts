// The other tests pass by causing no fault. These show that the driver would have seen one.
import assert from "node:assert/strict";
import { wideString } from "../../ffi/strings.ts";
import { GL } from "../../mod.ts";
import { kernel32 } from "../../src/handle/windows.ts";
import { driver, onDriver, openGL, TOKENS } from "./harness.ts";

const pointer = Deno.UnsafePointer.create;

function assertRefused(gl, error, reason) {
  assert.equal(gl.glGetError(), error);
  assert.match(driver.faults().join("\n"), reason);
}

onDriver("the driver refuses the imports that the specifications do", () => {
  using context = openGL();
  const gl = context.symbols;
  const ids = new Uint32Array(1);
  gl.glCreateMemoryObjectsEXT(1, ids);
  const kmt = pointer(driver.create("d3d11-image-kmt", { size: 4 }).open());
  const token = TOKENS["d3d11-image-kmt"];
  gl.glImportMemoryWin32NameEXT(ids[0], 0, token, wideString("name"));
  assertRefused(gl, GL.INVALID_ENUM, /does not take this type/);
  gl.glImportMemoryWin32HandleEXT(ids[0], 0, TOKENS["d3d12-fence"], kmt);
  assertRefused(gl, GL.INVALID_ENUM, /does not take this type/);
  gl.glImportMemoryWin32HandleEXT(ids[0], 4, token, kmt);
  assertRefused(gl, GL.INVALID_VALUE, /size is wrong/);
  gl.glImportMemoryWin32HandleEXT(ids[0], 0, token, kmt);
  gl.glMemoryObjectParameterivEXT(ids[0], GL.DEDICATED_MEMORY_OBJECT_EXT, Int32Array.of(1));
  assertRefused(gl, GL.INVALID_OPERATION, /^glMemoryObjectParameterivEXT: .* immutable$/);
  assert.equal(driver.names(), 1);
  gl.glDeleteMemoryObjectsEXT(1, ids);
});

onDriver("the driver has every error of EXT_external_buffer", () => {
  using context = openGL();
  const gl = context.symbols;
  const object = driver.create("client", { size: 100 });
  const client = pointer(object.open());
  const store = ({ target = GL.ARRAY_BUFFER, offset = 0, size = 10, flags = 0 } = {}) =>
    gl.glBufferStorageExternalEXT(target, offset, size, client, flags);
  store();
  assertRefused(gl, GL.INVALID_OPERATION, /no buffer/);
  const ids = new Uint32Array(1);
  gl.glGenBuffers(1, ids);
  gl.glBindBuffer(GL.ARRAY_BUFFER, ids[0]);
  for (
    const [values, error, reason] of [
      [{ target: GL.TEXTURE_2D }, GL.INVALID_ENUM, /no such target/],
      [{ offset: 1 }, GL.INVALID_VALUE, /offset/],
      [{ size: 0 }, GL.INVALID_VALUE, /not positive/],
      [{ size: 101 }, GL.INVALID_VALUE, /too small/],
      [{ flags: 4 }, GL.INVALID_VALUE, /unknown/],
      [{ flags: GL.MAP_PERSISTENT_BIT }, GL.INVALID_VALUE, /cannot be mapped/],
      [{ flags: GL.MAP_COHERENT_BIT }, GL.INVALID_VALUE, /not persistent/],
    ]
  ) {
    store(values);
    assertRefused(gl, error, reason);
  }
  store();
  gl.glNamedBufferStorageExternalEXT(ids[0], 0, 10, client, 0);
  assertRefused(gl, GL.INVALID_OPERATION, /^glNamedBufferStorageExternalEXT: .* immutable$/);
  object.release();
  assert.match(driver.faults().join(), /a GL buffer still uses/);
  gl.glDeleteBuffers(1, ids);
});

onDriver("the driver counts a handle, and sees a second close", () => {
  const raw = driver.create("opaque").open();
  assert.equal(driver.handles(), 1);
  assert.deepEqual([kernel32.CloseHandle(raw), kernel32.CloseHandle(raw)], [1, 0]);
  assert.deepEqual(driver.faults(), ["CloseHandle: the handle is not open"]);
});
