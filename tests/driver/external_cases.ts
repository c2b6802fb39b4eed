// What must hold for an ExternalBuffer, whichever extension it stands on.
import assert from "node:assert/strict";
import { DisposedError, ExternalBuffer, GL, InteropError } from "../../mod.ts";
import { assertBytes, noise, throws } from "../support/data.ts";

const { MAP_READ_BIT: READ, MAP_WRITE_BIT: WRITE } = GL;
const { MAP_PERSISTENT_BIT: PERSISTENT, MAP_COHERENT_BIT: COHERENT } = GL;
/** Not whole pages. */
const SIZE = 5000;

const ADD_LENGTH = `
  layout(local_size_x = 1) in;
  layout(std430, binding = 0) buffer Numbers { uint numbers[]; };
  void main() { numbers[gl_GlobalInvocationID.x] += uint(numbers.length()); }`;

/**
 * `allocate(size)` gives a ClientBuffer, a view of its memory, and perhaps a function that frees
 * that memory.
 */
export function testExternalBuffers(test, backend, openGL, allocate) {
  const each = (name, body) =>
    test(name, () => {
      using stack = new DisposableStack();
      const [client, bytes, free = () => {}] = allocate(SIZE);
      stack.defer(free);
      stack.use(client);
      const gl = stack.use(openGL());
      body({ gl, client, bytes, create: (options) => ExternalBuffer.create(gl, client, options) });
    });

  each(
    "the CPU and GL see each other's writes, with any storage flags",
    ({ gl, bytes, create }) => {
      for (
        const flags of [undefined, 0, READ, WRITE | PERSISTENT | COHERENT, GL.CLIENT_STORAGE_BIT]
      ) {
        using buffer = create({ flags });
        assert.deepEqual([buffer.backend, buffer.size], [backend, SIZE]);
        bytes.set(noise(SIZE, 1));
        assertBytes(buffer.read(), noise(SIZE, 1));
        buffer.write(noise(SIZE, 2));
        gl.finish();
        assertBytes(bytes, noise(SIZE, 2));
      }
    },
  );

  each(
    "a compute shader works on the CPU's bytes, up to the buffer's size",
    ({ gl, bytes, create }) => {
      const numbers = new Uint32Array(bytes.buffer, bytes.byteOffset, 4);
      numbers.set([1, 2, 3, 4]);
      gl.createKernel(ADD_LENGTH).dispatch(3, { Numbers: create({ size: 400 }) });
      gl.finish();
      assert.deepEqual([...numbers], [101, 102, 103, 4]);
    },
  );

  each(
    "the errors of EXT_external_buffer are found before the driver",
    ({ gl, client, create }) => {
      for (
        const [options, kind, message] of [
          [{ offset: 4, size: 4 }, RangeError, /offset must be 0/],
          [{ size: 0 }, RangeError, /size.* from 1 to 5000/],
          [{ size: -1 }, RangeError, /size.* from 1 to 5000/],
          [{ size: SIZE + 1 }, RangeError, /client buffer must hold/],
          [{ flags: GL.MAP_FLUSH_EXPLICIT_BIT }, RangeError, /no storage flag/],
          [{ flags: 2 ** 31 }, RangeError, /no storage flag/],
          [{ flags: PERSISTENT }, RangeError, /needs MAP_READ_BIT or MAP_WRITE_BIT/],
          [{ flags: READ | COHERENT }, RangeError, /needs MAP_PERSISTENT_BIT/],
          [{ flags: "1" }, TypeError, /flags must be a number/],
          [{ entryPoint: "dsa" }, TypeError, /entryPoint must be one of/],
          [null, TypeError, /must be an object/],
        ]
      ) throws(() => create(options), kind, message);
      throws(
        () => ExternalBuffer.create(gl, new Uint8Array(4)),
        TypeError,
        /must be a ClientBuffer/,
      );
      client.dispose();
      throws(create, DisposedError, /ClientBuffer/);
    },
  );

  each(
    "a mapping shows a part of the store, and bars other use until it ends",
    ({ bytes, create }) => {
      const buffer = create();
      buffer.write(noise(SIZE));
      const view = buffer.map({ offset: 10, size: 20 });
      assertBytes(view, noise(SIZE).subarray(10, 30));
      view.fill(7);
      assert.equal(buffer.mapped, true);
      throws(() => buffer.read(), InteropError, /it is mapped\. Call unmap/);
      throws(() => buffer.map(), InteropError, /mapped already/);
      buffer.unmap();
      buffer.unmap();
      assert.deepEqual([buffer.mapped, view.length], [false, 0]);
      for (const found of [buffer.read(), bytes]) assertBytes(found, noise(SIZE).fill(7, 10, 30));
    },
  );

  each("a persistent mapping stays while GL works", ({ gl, create }) => {
    const buffer = create({ size: 8, flags: READ | WRITE | PERSISTENT | COHERENT });
    const numbers = new Uint32Array(buffer.map().buffer);
    numbers.set([10, 20]);
    gl.createKernel(ADD_LENGTH).dispatch(2, { Numbers: buffer });
    gl.finish();
    assert.deepEqual([...numbers], [12, 22]);
  });

  each("a mapping is held to the storage flags and to the buffer", ({ create }) => {
    const buffer = create({ flags: READ | WRITE, size: 100 });
    for (
      const [options, message] of [
        [{ access: 0 }, /needs MAP_READ_BIT or MAP_WRITE_BIT/],
        [{ access: READ | PERSISTENT }, /storage flags lack/],
        [{ access: READ | GL.DYNAMIC_STORAGE_BIT }, /no mapping flag/],
        [{ access: READ | GL.MAP_INVALIDATE_RANGE_BIT }, /reading rules out/],
        [{ access: READ | GL.MAP_FLUSH_EXPLICIT_BIT }, /needs MAP_WRITE_BIT/],
        [{ offset: 100 }, /offset/],
        [{ offset: 50, size: 51 }, /size/],
        [{ size: 0 }, /size/],
      ]
    ) throws(() => buffer.map(options), RangeError, message);
    assert.equal(buffer.mapped, false);
    throws(() => create({ flags: 0 }).map(), RangeError, /in the storage flags too/);
    throws(() => create({ flags: READ }).map({ access: WRITE }), RangeError, /storage flags lack/);
  });

  each("only a part of a mapping with MAP_FLUSH_EXPLICIT_BIT can be flushed", ({ create }) => {
    const buffer = create();
    throws(() => buffer.flush(), InteropError, /not mapped/);
    buffer.map();
    throws(() => buffer.flush(), InteropError, /without MAP_FLUSH_EXPLICIT_BIT/);
    buffer.unmap();
    buffer.map({ offset: 8, size: 4, access: WRITE | GL.MAP_FLUSH_EXPLICIT_BIT }).set([1, 2, 3, 4]);
    throws(() => buffer.flush(2, 3), RangeError, /size/);
    buffer.flush(0, 2);
    buffer.flush(2);
    buffer.unmap();
    assert.deepEqual([...buffer.read({ offset: 8, size: 4 })], [1, 2, 3, 4]);
  });

  each("a mapping is emptied when its buffer or its context goes", ({ gl, create }) => {
    const buffers = [create(), create()];
    const views = buffers.map((buffer) => buffer.map());
    buffers[0].dispose();
    assert.deepEqual(views.map((view) => view.length), [0, SIZE]);
    gl.dispose();
    assert.equal(views[1].length, 0);
    for (const use of ["map", "unmap", "flush", "read"]) {
      throws(() => buffers[1][use](), DisposedError, /ExternalBuffer/);
    }
  });

  each("a buffer outlives its disposed ClientBuffer", ({ client, bytes, create }) => {
    const buffer = create();
    bytes.set(noise(SIZE));
    client.dispose();
    assertBytes(buffer.read(), noise(SIZE));
    assertBytes(buffer.map(), noise(SIZE));
  });
}
