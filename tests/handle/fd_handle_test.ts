import assert from "node:assert/strict";
import { DisposedError, FdHandle, HandleError, MemoryObject } from "../../mod.ts";
import { assertBytes, noise, RGBA, RGBA_SIZE, throws } from "../support/data.ts";
import { onEachStack, SEMAPHORES, test } from "../support/stacks.ts";
import { c, isCloseOnExec, isOpen, memfd, openFd } from "../support/system.ts";

test("disposing closes the fd once, and every later use says so", () => {
  const handle = memfd(16);
  const { fd } = handle;
  assert.deepEqual([handle.state, handle.disposed], ["owned", false]);
  handle.dispose();
  assert.deepEqual([handle.state, handle.disposed, isOpen(fd)], ["closed", true, false]);
  using successor = memfd(16);
  assert.equal(successor.fd, fd);
  handle[Symbol.dispose]();
  assert(isOpen(fd));
  for (const use of [() => handle.fd, () => handle.clone(), () => handle.release()]) {
    throws(use, HandleError, /was closed/);
  }
});

test("a clone is close-on-exec and outlives its original", () => {
  const original = memfd(4, { bytes: Uint8Array.of(1, 2, 3, 4) });
  using clone = original.clone();
  original.dispose();
  const bytes = new Uint8Array(4);
  c.pread(clone.fd, bytes, 4, 0);
  assertBytes(bytes, [1, 2, 3, 4]);
  assert(isCloseOnExec(clone.fd));
});

test("release gives the fd back open, and it can be adopted again", () => {
  const handle = memfd(4);
  const fd = handle.release();
  handle.dispose();
  assert.deepEqual([handle.state, isOpen(fd)], ["transferred", true]);
  throws(() => handle.fd, HandleError, /release\(\)/);
  FdHandle.adopt(fd).dispose();
  assert(!isOpen(fd));
});

test("adopt refuses what is not an open fd without an owner", () => {
  using handle = memfd(4);
  throws(() => FdHandle.adopt(handle.fd), HandleError, /another handle owns it/);
  throws(() => FdHandle.adopt(2 ** 30), HandleError, /not open/);
  for (const fd of [-1, 1.5, NaN, 2 ** 31]) {
    throws(() => FdHandle.adopt(fd), RangeError, /fd must be/);
  }
  throws(() => FdHandle.adopt("3"), TypeError, /fd must be a number/);
});

test("a handle whose fd was closed behind its back does not close the number's next owner", () => {
  const stale = FdHandle.adopt(openFd("/dev/null"));
  using source = memfd(4);
  c.close(stale.fd);
  using next = source.clone();
  stale.dispose();
  assert(isOpen(next.fd));
});

onEachStack(
  "an import transfers the handle, and a clone made before can be imported too",
  ({ gl, vulkan }) => {
    using image = vulkan.createImage(RGBA);
    image.write(noise(RGBA_SIZE));
    using handle = image.export();
    using spare = handle.clone();
    assert(isCloseOnExec(handle.fd));
    for (const each of [handle, spare]) {
      using memory = MemoryObject.import(gl, each, image.allocation);
      assert.equal(each.state, "transferred");
      for (
        const use of [
          () => each.fd,
          () => each.clone(),
          () => MemoryObject.import(gl, each, image.allocation),
        ]
      ) {
        throws(use, HandleError, /transferred to the driver/);
      }
      each.dispose();
      assertBytes(memory.createTexture(RGBA).read(), noise(RGBA_SIZE));
    }
  },
);

onEachStack(
  "an exported handle keeps the memory alive after its device has gone",
  ({ gl, vulkan }) => {
    const image = vulkan.createImage(RGBA);
    image.write(noise(RGBA_SIZE));
    using handle = FdHandle.adopt(image.export().release());
    image.dispose();
    throws(() => image.export(), DisposedError, /VulkanImage/);
    using memory = MemoryObject.import(gl, handle, JSON.parse(JSON.stringify(image.allocation)));
    assertBytes(memory.createTexture(RGBA).read(), noise(RGBA_SIZE));
  },
);

onEachStack("an exported semaphore is close-on-exec", ({ vulkan }) => {
  using handle = vulkan.createSemaphore().export();
  assert(isCloseOnExec(handle.fd));
}, { needs: SEMAPHORES });
