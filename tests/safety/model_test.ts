// Random lives of objects, against a model of who is alive and what each memory holds.
import { spy } from "../support/spy.ts";
import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import {
  DisposedError,
  FdHandle,
  FrameReceiver,
  FrameSender,
  Gpu,
  HandleError,
  InteropError,
  MemoryObject,
  Semaphore,
} from "../../mod.ts";
import { assertBytes, noise, rejects, throws } from "../support/data.ts";
import { BUFFERS, eventFds, SEMAPHORES, STACKS, test } from "../support/stacks.ts";
import { eventually, sleep } from "../support/processes.ts";
import { c, census } from "../support/system.ts";
import { validationMessages } from "../support/validation.ts";

const IMAGE = { width: 5, height: 3, format: "rgba8unorm" };
const SIZE = 60;
const SHUT_RDWR = 2;
const descriptorOf = ({ kind }) => kind === "Image" ? IMAGE : { size: SIZE };

/**
 * Debian 13's layer remembers an export by its fd's number, and sees neither close nor dup. So it
 * holds an import against whatever had that number before.
 */
const STALE_FD = /^.*VUID-VkMemoryAllocateInfo-allocationSize-01742[^]*?\n\n/gm;

class World {
  things = [];

  constructor(stack) {
    this.stack = stack;
    this.gpu = Gpu.open(stack.options);
    this.gl = this.add("root", this.gpu.gl);
    this.vulkan = this.add("root", this.gpu.vulkan);
    this.pair = this.add("root", this.gpu);
  }

  /** `store` is what a thing refers to, and `owner` takes the thing with it. */
  add(role, real, store, owner) {
    const thing = { role, real, store, owner, alive: true, state: "owned" };
    this.things.push(thing);
    return thing;
  }

  pick(roles, index) {
    const found = this.things.filter((each) => roles.includes(each.role));
    return found.at(-1 - index % found.length);
  }

  /** Runs `action`, which must throw `DisposedError` unless all of `needed` are alive. */
  using(needed, action) {
    if (needed.every((each) => each.alive)) action();
    else throws(action, DisposedError, /has been disposed/);
  }

  /** As `using`, for an action that takes a handle. */
  taking(handle, needed, action) {
    if (handle.state === "owned" || !needed.every((each) => each.alive)) this.using(needed, action);
    else throws(action, HandleError, new RegExp(handle.state));
  }

  dispose(thing) {
    thing.real.dispose();
    const gone = thing.role === "root" ? [this.gl, this.vulkan, this.pair] : [thing];
    for (const each of this.things) {
      if (!gone.includes(each) && !gone.includes(each.owner)) continue;
      each.alive = false;
      if (each.state === "owned") each.state = "closed";
    }
  }

  newStore(index) {
    return {
      kind: index % 3 || !this.stack.has[BUFFERS] ? "Image" : "Buffer",
      bytes: new Uint8Array(SIZE),
    };
  }
}

const STEPS = {
  create(world, index) {
    const store = world.newStore(index);
    const [owner, role] = index % 2 ? [world.vulkan, "exportable"] : [world.pair, "shared"];
    world.using([owner], () => {
      const { real } = world.add(
        role,
        owner.real[`create${store.kind}`](descriptorOf(store)),
        store,
        owner,
      );
      store.allocation = (real.vulkan ?? real).allocation;
    });
  },
  createSemaphore(world) {
    if (!world.stack.has[SEMAPHORES]) return;
    world.using(
      [world.vulkan],
      () =>
        world.add(
          "semaphore",
          world.gpu.vulkan.createSemaphore(),
          { kind: "Semaphore" },
          world.vulkan,
        ),
    );
  },
  export(world, index) {
    const from = world.pick(["exportable", "shared", "semaphore"], index);
    if (from) {
      world.using(
        [from],
        () => world.add("handle", (from.real.vulkan ?? from.real).export(), from.store),
      );
    }
  },
  clone(world, index) {
    const handle = world.pick(["handle"], index);
    if (handle) {
      world.taking(handle, [], () => world.add("handle", handle.real.clone(), handle.store));
    }
  },
  readopt(world, index) {
    const handle = world.pick(["handle"], index);
    if (!handle) return;
    world.taking(handle, [], () => {
      world.add("handle", FdHandle.adopt(handle.real.release()), handle.store);
      handle.state = "transferred";
    });
  },
  import(world, index) {
    const handle = world.pick(["handle"], index >> 2);
    if (!handle) return;
    const { real, store, store: { kind, allocation } } = handle;
    const owner = index % 4 ? world.gl : world.vulkan;
    world.taking(handle, [owner], () => {
      const { gl, vulkan } = world.gpu;
      if (kind === "Semaphore") {
        world.add(
          "other",
          owner === world.gl ? Semaphore.import(gl, real) : vulkan.importSemaphore(real),
          store,
          owner,
        );
      } else if (owner === world.gl) {
        world.add("memory", MemoryObject.import(gl, real, allocation), store, owner);
      } else {
        const view = vulkan[`import${kind}`](real, allocation, descriptorOf(store));
        world.add("view", view, store, owner);
      }
      handle.state = "transferred";
    });
  },
  alias(world, index) {
    const memory = world.pick(["memory"], index);
    if (!memory) return;
    const call = memory.store.kind === "Image" ? "createTexture" : "createBuffer";
    world.using(
      [memory],
      () =>
        world.add("view", memory.real[call](descriptorOf(memory.store)), memory.store, world.gl),
    );
  },
  use(world, index) {
    const thing = world.pick(["exportable", "shared", "view"], index >> 2);
    if (!thing) return;
    const work = (half) => {
      assertBytes(half.read(), thing.store.bytes);
      half.write(thing.store.bytes = noise(SIZE, index));
    };
    world.using([thing], () => {
      if (thing.role === "shared" && index % 2) thing.real.withGL(work);
      else work(thing.real);
      world.gpu.finish();
    });
  },
  /** The thing goes while the call reads its arguments. */
  useWithGetter(world, index) {
    const thing = world.pick(["exportable", "shared", "view"], index >> 1);
    if (!thing) return;
    const key = thing.store.kind === "Image" ? "x" : "offset";
    const options = {
      get [key]() {
        return world.dispose(thing), 0;
      },
    };
    const call = index % 2 && key === "x"
      ? () => thing.real.write(noise(SIZE), options)
      : () => thing.real.read(options);
    throws(call, DisposedError, /has been disposed/);
  },

  /** The options change, and the thing may go, while the call waits. */
  async readAsync(world, index) {
    const thing = world.pick(["exportable", "shared"], index >> 2);
    if (!thing) return;
    const options = thing.store.kind === "Image" ? { y: 1 } : { offset: 20 };
    const reading = thing.real.readAsync(options);
    options[Object.keys(options)[0]] = 0;
    if (index % 4 === 0) world.dispose(thing);
    if (thing.alive) assertBytes(await reading, thing.store.bytes.subarray(20));
    else await rejects(reading, DisposedError, /has been disposed/);
  },

  /** A frame goes to a receiver, whose wait is aborted before, or whose sender dies after. */
  async stream(world, index) {
    if (!world.pair.alive) return;
    using sender = FrameSender.open(world.gpu, "model", IMAGE);
    const dying = [];
    const adopt = (name, values) => void (name === "recvmsg" && dying.push(values[0]));
    using receiver = await FrameReceiver.connect(world.gpu, "model");
    if (index % 2) {
      const stop = new AbortController();
      const waits = [receiver.receive(stop), sender.waitForReceivers(2, stop)];
      await sleep(1);
      stop.abort();
      for (const wait of waits) await assert.rejects(wait, { name: "AbortError" });
    }
    for (const seed of [0, index]) await sender.send((texture) => texture.write(noise(SIZE, seed)));
    using frame = await receiver.receive();
    if (index & 2) {
      // The sender reads its sockets at once in a send. Its death is then their end, with no message.
      const sent = spy.during(adopt, () => sender.send(assert.fail).catch(() => {}));
      c.shutdown(dying[0], SHUT_RDWR);
      await sent;
      await rejects(receiver.receive(), InteropError, /gone without closing/);
    }
    assertBytes(frame.read(), noise(SIZE, index));
  },

  dispose(world, index) {
    const thing = world.pick(
      index % 16
        ? ["exportable", "shared", "semaphore", "handle", "memory", "view", "other"]
        : ["root"],
      index >> 1,
    );
    if (thing) world.dispose(thing);
  },
};

const step = fc.tuple(
  fc.constantFrom(...Object.keys(STEPS), "export", "import", "alias", "use", "use"),
  fc.nat(63),
);

for (const stack of STACKS) {
  test(`any order of create, export, clone, import, use, abort and dispose is safe [${stack.name}]`, async () => {
    const before = { ...census(), objects: spy.counts() };
    const roles = new Set();
    await fc.assert(
      fc.asyncProperty(
        fc.array(step, { minLength: 20, maxLength: 120, size: "max" }),
        fc.nat(),
        async (steps, order) => {
          const world = new World(stack);
          try {
            for (const [name, index] of steps) {
              await STEPS[name](world, index);
              for (const { real, role, alive, state } of world.things) {
                assert.equal(real.disposed, !alive);
                if (role === "handle") assert.equal(real.state, state);
              }
            }
          } finally {
            for (const byte of noise(world.things.length, order)) {
              const [{ real, role }] = world.things.splice(byte % world.things.length, 1);
              roles.add(role);
              real.dispose();
            }
          }
          // The watcher of sockets closes its own fd a moment after them.
          await eventually(() => eventFds(census()) === eventFds(before));
          assert.deepEqual({ ...census(), objects: spy.counts() }, before);
        },
      ),
      { seed: 5, numRuns: 25 },
    );
    assert.equal(validationMessages().replace(STALE_FD, ""), "");
    assert(roles.has("view") && "vkImage" in spy.objects && "glTextures" in spy.objects);
  });
}
