// What must hold for one type of handle through one import command.
import assert from "node:assert/strict";
import { DriverError, GL, MemoryObject, Semaphore, UnsupportedError } from "../../mod.ts";
import { assertBytes, noise, throws } from "../support/data.ts";
import { driver, onDriver, openGL, TOKENS } from "./harness.ts";

/** llvmpipe lays this out with no padding. */
export const TILE = { width: 64, height: 64, format: "rgba8unorm" };
export const TILE_SIZE = 64 * 64 * 4;
const NAME = "Local\\größe-画像-🎞";

/** The import that `call` stands for, of a new object of `type`. */
function prepare(call, type, wrap) {
  const memory = call.includes("Memory");
  const resource = /resource|image/.test(type);
  const object = driver.create(type, {
    size: memory ? TILE_SIZE : 0,
    name: call.includes("Name") ? NAME : undefined,
    semaphore: !memory,
    dedicated: resource,
  });
  const source = wrap(object, NAME);
  const size = memory ? ` size=${resource ? 0 : TILE_SIZE}` : "";
  return {
    object,
    source,
    line: `${call} type=0x${TOKENS[type].toString(16)}${size}`,
    into: (gl) =>
      memory ? MemoryObject.import(gl, source, { size: TILE_SIZE }) : Semaphore.import(gl, source),
    [Symbol.dispose]: () => source.dispose?.(),
  };
}

function assertSharesBytes(memory, object) {
  using texture = memory.createTexture(TILE);
  object.bytes.set(noise(TILE_SIZE, 1));
  assertBytes(texture.read(), noise(TILE_SIZE, 1), "The exporter's bytes");
  texture.write(noise(TILE_SIZE, 2));
  return () => assertBytes(object.bytes, noise(TILE_SIZE, 2), "GL's bytes");
}

function assertShares(gl, imported, object, type) {
  if (imported instanceof MemoryObject) {
    const check = assertSharesBytes(imported, object);
    gl.finish();
    return check();
  }
  const fence = type === "d3d12-fence";
  object.value = 1n;
  imported.wait(fence ? { value: 1n } : {});
  assert.equal(object.value, fence ? 1n : 0n);
  imported.signal(fence ? { value: 2n } : {});
  assert.equal(object.value, fence ? 2n : 1n);
}

/**
 * `wrap(object, name)` makes the handle or name. `after` is its state, and `open` the number of
 * open handles, after an import.
 */
export function testImport({ call, extension, type, wrap, after, open }) {
  onDriver(`${call} imports the type ${type}, which is then ${after ?? "as it was"}`, () => {
    using gl = openGL();
    using each = prepare(call, type, wrap);
    using imported = each.into(gl);
    assert.deepEqual(driver.calls(), [each.line]);
    assert.equal(each.source.state, after);
    assert.equal(each.object.handles, open);
    if (after !== "transferred") each.into(gl).dispose();
    each.source.dispose?.();
    assert.equal(each.object.handles, 0);
    assertShares(gl, imported, each.object, type);
  });

  onDriver(`the type ${type} is still usable after ${call} is missing or fails`, () => {
    using each = prepare(call, type, wrap);
    const { state } = each.source;
    const { handles } = each.object;
    driver.set({ [extension]: false });
    using lacking = openGL();
    throws(() => each.into(lacking), UnsupportedError, new RegExp(`lacks ${extension}`));
    assert.deepEqual(driver.calls(), []);

    driver.set({ [extension]: true });
    using gl = openGL();
    driver.fail(call, GL.OUT_OF_MEMORY);
    assert.throws(() => each.into(gl), (error) => {
      assert(error instanceof DriverError);
      assert.deepEqual([error.call, error.code], [call, GL.OUT_OF_MEMORY]);
      return true;
    });
    assert.deepEqual([each.source.state, each.object.handles, driver.names()], [state, handles, 0]);
    using imported = each.into(gl);
    assertShares(gl, imported, each.object, type);
  });
}
