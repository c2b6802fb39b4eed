// ExternalBuffer on the test driver, which has EXT_external_buffer.
import assert from "node:assert/strict";
import { ClientBuffer, DriverError, ExternalBuffer, GL, UnsupportedError } from "../../../mod.ts";
import { testExternalBuffers } from "../../driver/external_cases.ts";
import { driver, onDriver, openGL, WINDOWS } from "../../driver/harness.ts";
import { assertBytes, noise, throws } from "../../support/data.ts";

function borrow(size, options) {
  const object = driver.create("client", { size, ...options });
  return [ClientBuffer.borrow(object.open(), size), object.bytes, object.release];
}

// Under Wine, OpenGL ES cannot have persistent mappings.
for (const api of WINDOWS ? ["gl"] : ["gl", "gles"]) {
  const test = (name, body) => onDriver(`${name} [${api}]`, body);
  testExternalBuffers(test, "EXT_external_buffer", () => openGL({ api }), borrow);
}

const CALLS = { bound: "glBufferStorageExternalEXT", named: "glNamedBufferStorageExternalEXT" };

function onClient(name, body, options) {
  onDriver(name, () => {
    const [client, bytes, release] = borrow(4096, options);
    body(client, bytes);
    client.dispose();
    release();
  });
}

for (const [entryPoint, call] of Object.entries(CALLS)) {
  onClient(`${call} gets the size and flags, and leaves the bindings alone`, (client, bytes) => {
    using gl = openGL();
    const own = ExternalBuffer.create(gl, client);
    gl.symbols.glBindBuffer(GL.COPY_WRITE_BUFFER, own.id);
    driver.calls();
    const buffer = ExternalBuffer.create(gl, client, { entryPoint, size: 100, flags: 0x2C1 });
    assert.deepEqual(driver.calls(), [`${call} size=100 flags=0x2c1`]);
    bytes.set(noise(100));
    assertBytes(buffer.read(), noise(100));
    const bound = new Int32Array(1);
    gl.symbols.glGetIntegerv(GL.COPY_WRITE_BUFFER_BINDING, bound);
    assert.equal(bound[0], own.id);
  });

  onClient(`a failure of ${call} leaves the client buffer usable`, (client) => {
    using gl = openGL();
    driver.fail(call, GL.OUT_OF_MEMORY);
    const create = () => ExternalBuffer.create(gl, client, { entryPoint });
    throws(create, DriverError, new RegExp(`^${call} failed .* GL_OUT_OF_MEMORY`));
    assert.equal(create().size, 4096);
  });

  onClient(`${call} reports a client buffer that the GPU cannot share`, (client) => {
    using gl = openGL();
    const create = () => ExternalBuffer.create(gl, client, { entryPoint });
    throws(create, DriverError, /GL_INVALID_OPERATION.*GPU_DATA_BUFFER/);
    assert.deepEqual(driver.faults(), [`${call}: the GPU cannot share it`]);
  }, { noGpuAccess: true });
}

onClient("the named entry point is the default, and only OpenGL has it", (client) => {
  using gl = openGL({ api: "gl" });
  ExternalBuffer.create(gl, client);
  using gles = openGL({ api: "gles" });
  const named = () => ExternalBuffer.create(gles, client, { entryPoint: "named" });
  throws(named, UnsupportedError, /glNamedBufferStorageExternalEXT: it needs/);
  ExternalBuffer.create(gles, client);
  assert.deepEqual(driver.calls(), [
    `${CALLS.named} size=4096 flags=0x103`,
    `${CALLS.bound} size=4096 flags=0x103`,
  ]);
});

onClient("a flush reaches the driver, counted from the start of the mapping", (client) => {
  using gl = openGL();
  const buffer = ExternalBuffer.create(gl, client);
  buffer.map({ offset: 64, size: 32, access: GL.MAP_WRITE_BIT | GL.MAP_FLUSH_EXPLICIT_BIT });
  driver.calls();
  buffer.flush(8);
  assert.deepEqual(driver.calls(), ["glFlushMappedBufferRange offset=8 size=24"]);
});

onClient("a mapping waits for the GPU unless it is unsynchronized", (client) => {
  using gl = openGL();
  const buffer = ExternalBuffer.create(gl, client);
  driver.set({ "gl.busy": true });
  throws(() => buffer.map(), DriverError, /glClientWaitSync/);
  assert.equal(buffer.map({ access: GL.MAP_WRITE_BIT | GL.MAP_UNSYNCHRONIZED_BIT }).length, 4096);
  driver.set({ "gl.busy": false });
  gl.finish();
});

onClient("a borrowed client buffer has no view and no fd of its own", (client) => {
  throws(() => client.bytes(), UnsupportedError, /Map an ExternalBuffer/);
  throws(() => client.export(), UnsupportedError, /Cannot export/);
});

onDriver("plain memory is not passed off as an EGLClientBuffer", () => {
  using gl = openGL();
  using client = ClientBuffer.allocate(4096);
  const create = () => ExternalBuffer.create(gl, client);
  throws(create, UnsupportedError, /lacks GL_AMD_pinned_memory.*ClientBuffer\.borrow/);
  assert.deepEqual(driver.calls(), []);
});

onDriver("whole pages are pinned, and a driver that cannot pin them says so", () => {
  driver.set({ GL_AMD_pinned_memory: true });
  using gl = openGL();
  const client = ClientBuffer.allocate(4097);
  const view = client.bytes();
  driver.fail("glBufferData", GL.INVALID_OPERATION);
  throws(() => ExternalBuffer.create(gl, client), UnsupportedError, /cannot pin this memory/);
  ExternalBuffer.create(gl, client).dispose();
  assert.deepEqual(driver.calls(), ["glBufferData pinned=8192", "glBufferData pinned=8192"]);
  client.dispose();
  assert.equal(view.length, 0);
});

onDriver("client memory stays while the GPU is stuck, and goes once when it is done", () => {
  driver.set({ GL_AMD_pinned_memory: true });
  using gl = openGL({ timeout: 1000 });
  const client = ClientBuffer.allocate(4096);
  const view = client.bytes();
  const buffer = ExternalBuffer.create(gl, client);
  client.dispose();
  driver.set({ "gl.busy": true });
  buffer.dispose();
  assert.equal(view.length, 4096);
  driver.set({ "gl.busy": false });
  gl.finish();
  // What had to wait is freed as the next call starts.
  gl.finish();
  assert.equal(view.length, 0);
});
