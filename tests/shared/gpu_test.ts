import assert from "node:assert/strict";
import { openFds } from "../support/system.ts";
import { DisposedError, GL, GLContext, Gpu, InteropError, UnsupportedError } from "../../mod.ts";
import { assertBytes, noise, RGBA, RGBA_SIZE, throws } from "../support/data.ts";
import { keepBusy } from "../support/raw_vulkan.ts";
import { COPY, SLOW } from "../support/shaders.ts";
import { ANGLE, BUFFERS, MESA_GL, onEachStack, SEMAPHORES, test } from "../support/stacks.ts";

/** On each stack as it comes, and on ANGLE with host synchronisation too. */
function withEachSync(name, body) {
  onEachStack(name, body);
  onEachStack(`${name}, with host synchronisation`, body, {
    stacks: [ANGLE],
    options: { sync: "host" },
  });
}

onEachStack("semaphores are used where they are offered", (gpu, stack) => {
  assert.equal(gpu.sync, stack.has[SEMAPHORES] ? "semaphore" : "host");
});

test("asking for semaphores where there are none is refused", () => {
  throws(
    () => Gpu.open({ ...MESA_GL.options, sync: "semaphore" }),
    UnsupportedError,
    /Leave the sync option out/,
  );
});

withEachSync("withGL waits for Vulkan's slow work", (gpu) => {
  using image = gpu.createImage(RGBA);
  const busy = keepBusy(gpu.vulkan);
  for (const seed of [1, 2]) {
    image.write(noise(RGBA_SIZE));
    gpu.vulkan.submit(busy);
    image.write(noise(RGBA_SIZE, seed));
    assertBytes(image.withGL((texture) => texture.read()), noise(RGBA_SIZE, seed));
  }
});

withEachSync("a read waits for GL's slow work", async (gpu) => {
  using image = gpu.createImage(RGBA);
  using slow = gpu.gl.createShader(SLOW);
  for (const [value, read] of [[51, "read"], [102, "read"], [153, "readAsync"]]) {
    image.withGL((texture) => slow.draw(texture, { value: value / 255 }));
    assertBytes(await image[read](), new Uint8Array(RGBA_SIZE).fill(value));
  }
});

withEachSync("a write does not overtake GL's slow read", (gpu) => {
  const [a, b, c] = [0, 1, 2].map(() => gpu.createImage(RGBA));
  const [slow, copy] = [SLOW, COPY].map((source) => gpu.gl.createShader(source));
  for (const seed of [1, 2]) {
    a.write(noise(RGBA_SIZE, seed));
    gpu.withGL([a, b, c], ([source, target, other]) => {
      slow.draw(other, { value: 0.5 });
      copy.draw(target, { source });
    });
    a.write(noise(RGBA_SIZE, 9));
    assertBytes(b.read(), noise(RGBA_SIZE, seed));
  }
});

withEachSync("calls take effect in order, however they are mixed", (gpu) => {
  const [a, b] = [gpu.createImage(RGBA), gpu.createImage(RGBA)];
  let wanted = new Uint8Array(RGBA_SIZE);
  noise(1500).forEach((choice, step) =>
    [
      () => a.write(wanted = noise(RGBA_SIZE, step)),
      () => a.withGL((texture) => texture.write(wanted = noise(RGBA_SIZE, step))),
      () => assertBytes(a.read(), wanted),
      () => assertBytes(a.withGL((texture) => texture.read()), wanted),
      () => a.withGL(() => b.write(wanted)),
      () => b.withGL(() => assertBytes(a.read(), wanted)),
      () => gpu.createImage(RGBA).dispose(),
    ][choice % 7]()
  );
});

withEachSync("a raw clear is visible after withGL", (gpu) => {
  using image = gpu.createImage(RGBA);
  const raw = gpu.gl.symbols;
  const id = new Uint32Array(1);
  raw.glGenFramebuffers(1, id);
  raw.glBindFramebuffer(GL.FRAMEBUFFER, id[0]);
  for (const value of [51, 102]) {
    image.withGL((texture) => {
      raw.glFramebufferTexture2D(
        GL.FRAMEBUFFER,
        GL.COLOR_ATTACHMENT0,
        texture.target,
        texture.id,
        0,
      );
      raw.glClearBufferfv(GL.COLOR, 0, new Float32Array(4).fill(value / 255));
    });
    assertBytes(image.read(), new Uint8Array(RGBA_SIZE).fill(value));
  }
});

withEachSync("the image comes back when the callback throws", (gpu) => {
  using image = gpu.createImage(RGBA);
  assert.throws(
    () => image.withGL((texture) => (texture.write(noise(RGBA_SIZE)), assert.fail("mine"))),
    /mine/,
  );
  assertBytes(image.read(), noise(RGBA_SIZE));
});

onEachStack("each half is refused while the other has the image", (gpu) => {
  const [image, other] = [gpu.createImage(RGBA), gpu.createImage(RGBA)];
  const copy = gpu.gl.createShader(COPY);
  const kept = image.withGL((texture) => texture);
  for (
    const use of [
      () => kept.read(),
      () => kept.write(noise(RGBA_SIZE)),
      () => other.withGL((target) => copy.draw(target, { source: kept })),
    ]
  ) {
    throws(use, InteropError, /outside withGL/);
  }
  for (
    const use of [
      () => image.read(),
      () => image.write(noise(RGBA_SIZE)),
      () => image.vulkan.read(),
    ]
  ) {
    throws(() => image.withGL(use), InteropError, /GL's during withGL/);
  }
  for (const inner of [image, other]) {
    throws(() => image.withGL(() => inner.withGL(() => {})), InteropError, /Cannot nest/);
  }
  assertBytes(image.read(), new Uint8Array(RGBA_SIZE));
});

onEachStack("a callback that disposes its texture does the image no harm", (gpu) => {
  const image = gpu.createImage(RGBA);
  let id;
  for (let seed = 1; seed <= 3; seed++) {
    image.withGL((texture) => {
      using own = texture;
      own.write(noise(RGBA_SIZE, seed));
      id = own.id;
    });
    assertBytes(image.read(), noise(RGBA_SIZE, seed));
  }
  assert(gpu.gl.symbols.glIsTexture(id));
  image.dispose();
  assert(!gpu.gl.symbols.glIsTexture(id));
});

onEachStack("a callback that disposes its GL buffer does the buffer no harm", (gpu) => {
  using buffer = gpu.createBuffer({ size: 8 });
  buffer.withGL((half) => (half.write(noise(8)), half.dispose()));
  assertBytes(gpu.withGL([buffer], ([half]) => half.read()), noise(8));
}, { needs: BUFFERS });

onEachStack("the memory of disposed images goes back, however many there were", (gpu) => {
  const before = openFds().length;
  for (let round = 0; round < 100; round++) {
    using image = gpu.createImage(RGBA);
    image.withGL((texture) => texture.write(texture.read()));
  }
  assert(openFds().length < before + 10);
});

onEachStack("an async callback is refused", (gpu) => {
  using image = gpu.createImage(RGBA);
  throws(
    () => image.withGL(async (texture) => await texture.write(noise(RGBA_SIZE))),
    TypeError,
    /must not be async/,
  );
  throws(
    () => gpu.withGL([image], ([texture]) => Promise.resolve().then(() => texture.read())),
    TypeError,
    /must not be async/,
  );
  assertBytes(image.read(), new Uint8Array(RGBA_SIZE));
});

onEachStack("resources of another Gpu are refused", (gpu, stack) => {
  using other = Gpu.open(stack.options);
  throws(() => gpu.withGL([other.createImage(RGBA)], () => {}), TypeError, /another Gpu/);
  throws(
    () => gpu.vulkan.submit(() => {}, { images: [other.vulkan.createImage(RGBA)] }),
    TypeError,
    /another device/,
  );
});

withEachSync("the image or what it was made from may be disposed inside withGL", (_, stack) => {
  for (const victim of ["image", "vulkan", "gl", "gpu"]) {
    using gpu = Gpu.open({ ...stack.options, sync: _.sync });
    const image = gpu.createImage(RGBA);
    image.withGL((texture) => {
      texture.write(noise(RGBA_SIZE));
      ({ image, gpu, gl: gpu.gl, vulkan: gpu.vulkan })[victim].dispose();
    });
    throws(() => image.withGL(() => {}), DisposedError, /has been disposed/);
  }
});

onEachStack("a context that is given is left alive", (_, stack) => {
  using gl = GLContext.open(stack.options);
  for (const seed of [1, 2]) {
    using gpu = Gpu.open({ gl, validation: true });
    const image = gpu.createImage(RGBA);
    image.write(noise(RGBA_SIZE, seed));
    assertBytes(image.withGL((texture) => texture.read()), noise(RGBA_SIZE, seed));
  }
});

onEachStack("console.log shows kind, label, size and state, and errors show the label", (gpu) => {
  const shown = (value) => Deno.inspect(value, { breakLength: Infinity });
  const image = gpu.createImage({ ...RGBA, label: "sky\x1b[2J" });
  const handle = image.vulkan.export();
  assert.equal(
    shown(image),
    String.raw`SharedImage "sky\u001b[2J" { state: "live", shape: "33x17 rgba8unorm" }`,
  );
  assert.match(
    image.withGL(shown),
    /^Texture "sky.*" \{ state: "live", id: \d+, shape: "33x17 rgba8unorm" \}$/,
  );
  assert.match(shown(handle), /^FdHandle .*state: "owned", type: "opaque-fd", .*fd \d+.*size: \d+/);
  assert.match(shown(gpu.gl), /^GLContext \{ state: "live", device: "(llvmpipe|ANGLE|zink)/);
  handle.dispose();
  gpu.dispose();
  assert.match(shown(handle), /state: "closed"/);
  for (const each of [gpu, gpu.gl, gpu.vulkan, image]) {
    assert.match(shown(each), /state: "disposed"/);
  }
  throws(() => image.read(), DisposedError, /SharedImage "sky\\u001b/);
});
