import assert from "node:assert/strict";
import {
  DisposedError,
  DriverError,
  GL,
  HandleError,
  MemoryObject,
  Semaphore,
  UnsupportedError,
  Win32Handle,
  Win32Name,
} from "../../../mod.ts";
import { driver, onDriver, openGL } from "../../driver/harness.ts";
import { testImport, TILE, TILE_SIZE } from "../../driver/import_cases.ts";
import { assertBytes, noise, throws } from "../../support/data.ts";

/** Tables 6.2 and 4.2 of EXT_external_objects_win32. */
const ALLOWED = {
  glImportMemoryWin32HandleEXT: [
    "opaque",
    "opaque-kmt",
    "d3d12-tilepool",
    "d3d12-resource",
    "d3d11-image",
    "d3d11-image-kmt",
  ],
  glImportMemoryWin32NameEXT: ["opaque", "d3d12-tilepool", "d3d12-resource", "d3d11-image"],
  glImportSemaphoreWin32HandleEXT: ["opaque", "opaque-kmt", "d3d12-fence"],
  glImportSemaphoreWin32NameEXT: ["opaque", "d3d12-fence"],
};
const TYPES = [...new Set(Object.values(ALLOWED).flat())];

for (const [call, types] of Object.entries(ALLOWED)) {
  const [named, memory] = [call.includes("Name"), call.includes("Memory")];
  const wrapper = (type) => (object, name) =>
    named ? new Win32Name(name, type) : Win32Handle.adopt(object.open(), type);
  for (const type of types) {
    testImport({
      call,
      extension: memory ? "GL_EXT_memory_object_win32" : "GL_EXT_semaphore_win32",
      type,
      wrap: wrapper(type),
      after: named ? undefined : "owned",
      open: named || type.endsWith("kmt") ? 0 : 1,
    });
  }

  onDriver(`a type that ${call} does not take is refused before the driver`, () => {
    using gl = openGL();
    for (const type of TYPES.filter((each) => !types.includes(each))) {
      let source;
      const attempt = () => {
        source = wrapper(type)(driver.create(type), "name");
        (memory ? MemoryObject : Semaphore).import(gl, source, { size: 4 });
      };
      throws(attempt, TypeError, new RegExp(`"${type}"$`));
      source?.dispose?.();
    }
    assert.deepEqual(driver.calls(), []);
  });
}

function importMemory(gl, type, made, stated = made) {
  const object = driver.create(type, made);
  using handle = Win32Handle.adopt(object.open(), type);
  return [MemoryObject.import(gl, handle, stated), object];
}

function importSemaphore(gl, type) {
  const object = driver.create(type, { semaphore: true });
  using handle = Win32Handle.adopt(object.open(), type);
  return [Semaphore.import(gl, handle), object];
}

onDriver("a Direct3D resource needs no size, and is dedicated by default", () => {
  using gl = openGL();
  const made = { size: TILE_SIZE, dedicated: true };
  for (const type of ["d3d12-resource", "d3d11-image", "d3d11-image-kmt"]) {
    const [memory, object] = importMemory(gl, type, made, { size: 0 });
    assert.equal(memory.dedicated, true);
    object.bytes.set(noise(TILE_SIZE));
    assertBytes(memory.createTexture(TILE).read(), noise(TILE_SIZE));
  }
  throws(() => importMemory(gl, "d3d12-tilepool", made, { size: 0 }), RangeError, /size/);
});

onDriver("a buffer shares the bytes of a D3D12 tile pool, and cannot outgrow it", () => {
  using gl = openGL();
  const [memory, object] = importMemory(gl, "d3d12-tilepool", { size: 65536 });
  assert.equal(memory.dedicated, false);
  memory.createBuffer({ size: 65536 }).write(noise(65536));
  gl.finish();
  assertBytes(object.bytes, noise(65536));
  throws(() => memory.createBuffer({ size: 65537 }), RangeError, /its memory has 65536/);
});

onDriver("a size above 32 bits reaches the driver whole", () => {
  using gl = openGL();
  const stated = { size: 2 ** 32 + 4096 };
  throws(() => importMemory(gl, "opaque", { size: 4096 }, stated), DriverError, /INVALID_VALUE/);
  assert.match(driver.calls()[0], /size=4294971392$/);
  assert.match(driver.faults().join(), /the size is wrong$/);
});

onDriver("a name that nothing has is a DriverError that shows it", () => {
  using gl = openGL();
  driver.create("opaque", { size: 4, name: "größe" });
  for (const name of ["größ", "größer", "grösse"]) {
    const attempt = () => MemoryObject.import(gl, new Win32Name(name), { size: 4 });
    throws(attempt, DriverError, new RegExp(`Win32 name "${name}"`));
    assert.match(driver.faults().join(), /no such object$/);
  }
});

onDriver("a disposed Win32 handle cannot be imported", () => {
  using gl = openGL();
  for (const type of ["opaque", "opaque-kmt"]) {
    const handle = Win32Handle.adopt(driver.create(type, { size: 4 }).open(), type);
    handle.dispose();
    throws(() => MemoryObject.import(gl, handle, { size: 4 }), HandleError, /was closed/);
    throws(() => Semaphore.import(gl, handle), HandleError, /was closed/);
  }
  assert.deepEqual(driver.calls(), []);
});

onDriver("a fence's value is set, waited for and read back over all 64 bits", () => {
  using gl = openGL();
  const [fence, object] = importSemaphore(gl, "d3d12-fence");
  assert.equal(fence.value, 0n);
  for (const value of [1n, 2n ** 32n, 2n ** 53n + 1n, 2n ** 63n, 2n ** 64n - 1n, 0n]) {
    fence.signal({ value });
    assert.deepEqual([object.value, fence.value], [value, value]);
    fence.wait({ value: value / 3n });
    assert.deepEqual([object.value, fence.value], [value, value / 3n]);
  }
  object.value = 2n ** 63n;
  fence.wait({ value: 2n ** 63n + 1n });
  assert.match(driver.faults().join(), /has not reached the value$/);
});

onDriver("a fence needs a value of 64 bits, and no other semaphore takes one", () => {
  using gl = openGL();
  const [fence] = importSemaphore(gl, "d3d12-fence");
  const [binary] = importSemaphore(gl, "opaque");
  driver.calls();
  for (const operation of ["wait", "signal"]) {
    for (const value of [undefined, "1"]) {
      throws(() => fence[operation]({ value }), TypeError, /must be a bigint/);
    }
    throws(() => fence[operation]({ value: 2 ** 53 }), RangeError, /value/);
    for (const value of [-1n, 2n ** 64n]) {
      throws(() => fence[operation]({ value }), RangeError, /from 0 to 2\^64 - 1/);
    }
    throws(() => binary[operation]({ value: 1n }), TypeError, /takes no value/);
  }
  throws(() => binary.value, TypeError, /has no value/);
  fence.dispose();
  throws(() => fence.value, DisposedError, /disposed/);
  assert.deepEqual(driver.calls(), []);
});

onDriver("a fence is not signalled with its old value when the new one is refused", () => {
  using gl = openGL();
  const [fence, object] = importSemaphore(gl, "d3d12-fence");
  object.value = 5n;
  driver.fail("glSemaphoreParameterui64vEXT", GL.OUT_OF_MEMORY);
  throws(() => fence.signal({ value: 6n }), DriverError, /glSemaphoreParameterui64vEXT/);
  assert.equal(object.value, 5n);
});

onDriver("a wait and a signal name their buffers, textures and layouts", () => {
  using gl = openGL();
  const [memory] = importMemory(gl, "opaque", { size: TILE_SIZE });
  const [texture, buffer] = [memory.createTexture(TILE), memory.createBuffer({ size: 4 })];
  const [fence] = importSemaphore(gl, "d3d12-fence");
  driver.calls();
  fence.signal({ value: 1n, buffers: [buffer], textures: [[texture, "transfer-src"]] });
  fence.wait({ value: 1n, textures: [[texture, "general"]] });
  assert.deepEqual(driver.calls(), [
    "glSignalSemaphoreEXT",
    `buffer ${buffer.id}`,
    `texture ${texture.id} layout=0x9592`,
    "glWaitSemaphoreEXT",
    `texture ${texture.id} layout=0x958d`,
  ]);
});

onDriver("protected memory gets protected textures, which cannot be read", () => {
  using gl = openGL();
  const [memory] = importMemory(gl, "opaque", {
    size: TILE_SIZE,
    protected: true,
    dedicated: true,
  });
  assert.deepEqual([memory.protected, memory.dedicated], [true, true]);
  using texture = memory.createTexture(TILE);
  throws(() => texture.read(), UnsupportedError, /it is protected/);
  assert.equal(importMemory(gl, "opaque", { size: 4 })[0].protected, false);
});

onDriver("protected memory needs GL_EXT_protected_textures", () => {
  driver.set({ GL_EXT_protected_textures: false });
  using gl = openGL();
  const attempt = () => importMemory(gl, "opaque", { size: 4, protected: true });
  throws(attempt, UnsupportedError, /lacks GL_EXT_protected_textures/);
  assert.equal(importMemory(gl, "opaque", { size: 4 })[0].protected, false);
});

onDriver("nothing is imported once a memory parameter is refused", () => {
  using gl = openGL();
  driver.fail("glMemoryObjectParameterivEXT", GL.INVALID_OPERATION);
  const attempt = () => importMemory(gl, "opaque", { size: 4, dedicated: true });
  throws(attempt, DriverError, /glMemoryObjectParameterivEXT/);
  assert.deepEqual(driver.calls(), []);
});

onDriver("a tiling is set before storage if the driver lists it, and refused if not", () => {
  using gl = openGL();
  const [memory] = importMemory(gl, "opaque", { size: TILE_SIZE });
  const linear = { ...TILE, tiling: "linear" };
  assert.deepEqual(gl.tilingTypes("rgba8unorm"), ["optimal", "linear"]);
  driver.calls();
  memory.createTexture(linear);
  assert.deepEqual(driver.calls(), ["glTexParameteri tiling=0x9585", "glTexStorageMem2DEXT 64x64"]);
  driver.set({ "gl.tilings": 1 });
  assert.deepEqual(gl.tilingTypes("rgba8unorm"), ["optimal"]);
  throws(() => memory.createTexture(linear), UnsupportedError, /lacks that tiling/);
  driver.set({ "gl.tilings": 0 });
  assert.deepEqual(gl.tilingTypes("rgba8unorm"), []);
});
