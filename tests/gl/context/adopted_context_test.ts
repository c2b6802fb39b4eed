import assert from "node:assert/strict";
import { Library } from "../../../ffi/loader.ts";
import { eglSymbols } from "../../../ffi/mod.ts";
import { cString } from "../../../ffi/strings.ts";
import { GL, GLContext, Gpu, InteropError } from "../../../mod.ts";
import { assertBytes, noise, RGBA, RGBA_SIZE, throws } from "../../support/data.ts";
import { MESA_GL, STACKS, test } from "../../support/stacks.ts";
import { ROOT, script, succeeds } from "../../support/system.ts";
import { startXvfb } from "../../support/xvfb.ts";

function lookUpOf({ driverDir }) {
  const egl = Library.load(driverDir ? `${driverDir}/libEGL.so` : "libEGL.so.1");
  return (name) => egl.bind("eglGetProcAddress", eglSymbols.eglGetProcAddress)(cString(name));
}

for (const { name, options } of STACKS) {
  test(`an adopted EGL context shares images, beside others, and outlives its adopter [${name}]`, () => {
    using host = GLContext.open(options);
    const { glIsTexture, glGetError } = host.symbols;
    const getProcAddress = lookUpOf(options);
    const gl = GLContext.adopt({ getProcAddress, driverDir: options.driverDir });
    const image = Gpu.open({ gl, validation: true }).createImage(RGBA);
    image.write(noise(RGBA_SIZE));
    const id = image.withGL((texture) => (texture.read(), texture.id));
    using other = GLContext.open(options);
    other.makeCurrent();
    assertBytes(image.withGL((texture) => texture.read()), noise(RGBA_SIZE));
    assert(glIsTexture(id));
    gl.dispose();
    assert.deepEqual([glIsTexture(id), glGetError(), host.symbols.glIsEnabled(GL.DITHER)], [
      0,
      0,
      1,
    ]);
  });
}

test("a context of an unknown window system is not confused with one that took its place", () => {
  using host = GLContext.open(MESA_GL.options);
  const getProcAddress = (name) => /^gl[^X]/.test(name) ? lookUpOf({})(name) : null;
  host.makeCurrent();
  using gl = GLContext.adopt({ getProcAddress });
  gl.finish();
  using _ = GLContext.open(MESA_GL.options);
  throws(() => gl.finish(), InteropError, /it is not current/);
});

test("adopt refuses when no context is current, or the look-up is none", () => {
  const host = GLContext.open(MESA_GL.options);
  const address = host.getProcAddress("glGetString");
  throws(() => GLContext.adopt({ getProcAddress: () => "1" }), TypeError, /must return a pointer/);
  throws(() => GLContext.adopt({}), TypeError, /getProcAddress must be a function/);
  host.dispose();
  throws(() => GLContext.adopt({ getProcAddress: () => address }), InteropError, /none is current/);
});

test("the window example shows what Vulkan wrote, upright and moving", async () => {
  await using x = await startXvfb();
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-ffi", "examples/window.ts"],
    cwd: ROOT,
    env: x.env,
  }).spawn();
  let ended = false;
  child.status.then(() => ended = true);
  const blues = new Set();
  try {
    for (let tries = 0; blues.size < 3; tries++) {
      assert(tries < 1200 && !ended, "The window did not show the image");
      await new Promise((resolve) => setTimeout(resolve, 50));
      const at = x.screenshot();
      const right = [[10, 20], [500, 30], [40, 490], [301, 333]].every(([x, y]) =>
        at(x, y)[0] === x >> 1 && at(x, y)[1] === y >> 1
      );
      if (right) blues.add(at(10, 20)[2]);
    }
  } finally {
    if (!ended) child.kill();
    await child.status;
  }
});

const GLFW = `
  const fn = (result, ...parameters) => ({ parameters, result });
  const { symbols: glfw } = Deno.dlopen("libglfw.so.3", {
    glfwInit: fn("i32"), glfwTerminate: fn("void"), glfwWindowHint: fn("void", "i32", "i32"),
    glfwCreateWindow: fn("pointer", "i32", "i32", "buffer", "pointer", "pointer"),
    glfwMakeContextCurrent: fn("void", "pointer"), glfwGetProcAddress: fn("pointer", "buffer"),
  });
  glfw.glfwInit();
  glfw.glfwWindowHint(0x2200B, input);
  const window = glfw.glfwCreateWindow(64, 64, new Uint8Array(1), null, null);
  const getProcAddress = (name) => glfw.glfwGetProcAddress(new TextEncoder().encode(name + "\\0"));
  const makeCurrent = () => glfw.glfwMakeContextCurrent(window);
  makeCurrent();
  const trip = (gpu, value) => {
    using image = gpu.createImage({ width: 1, height: 1, format: "r8unorm" });
    image.write(Uint8Array.of(value));
    return image.withGL((texture) => texture.read())[0];
  };`;

test("a shader draws on a multisampled window, upright and whatever tests are on", async () => {
  await using x = await startXvfb();
  const source = `${
    GLFW.replace("glfw.glfwInit();", "glfw.glfwInit(); glfw.glfwWindowHint(0x2100D, 4);")
  }
    using gl = lib.GLContext.adopt({ getProcAddress });
    const [{ GL }, raw, out] = [lib, gl.symbols, new Int32Array(1)];
    raw.glEnable(GL.DEPTH_TEST);
    raw.glDepthFunc(GL.NEVER);
    const shader = gl.createShader("in vec2 uv; out vec4 color; void main() { color = vec4(round(uv), gl_FragCoord.y > 32.0, 1); }");
    for (const flipY of [false, true]) {
      shader.drawToWindow({ width: 64, height: 64 }, {}, { flipY });
      raw.glReadPixels(63, 0, 1, 1, GL.RGBA, GL.UNSIGNED_BYTE, out);
      console.log(new Uint8Array(out.buffer, 0, 3).join());
    }
    raw.glGetIntegerv(GL.SAMPLES, out);
    console.log(out[0], raw.glIsEnabled(GL.DEPTH_TEST));`;
  // From Mesa 25, only EGL has such windows under Xvfb.
  assert.equal(
    await succeeds(script(source, { input: 0x36002, env: x.env })),
    "255,255,255\n255,0,0\n4 1\n",
  );
});

for (const [system, input] of [["GLX", 0x36001], ["EGL", 0x36002]]) {
  test(`a GLFW window's ${system} context works beside a headless one, and may go first`, async () => {
    await using x = await startXvfb();
    const output = await succeeds(
      script(
        `import { spy } from "${new URL("../../support/spy.ts", import.meta.url)}"; ${GLFW}
      lib.GLContext.adopt({ getProcAddress }).dispose();
      using gl = lib.GLContext.adopt({ getProcAddress, makeCurrent });
      using shown = lib.Gpu.open({ gl });
      using headless = lib.Gpu.open();
      const results = [shown, headless, shown].map((gpu, at) => trip(gpu, at + 1));
      gl.symbols.glClearStencil(1);
      shown.dispose();
      gl.dispose();
      console.log(...results, spy.routes.glClearStencil);

      using late = lib.GLContext.adopt({ getProcAddress });
      const image = lib.Gpu.open({ gl: late }).createImage({ width: 1, height: 1, format: "r8unorm" });
      glfw.glfwTerminate();
      try { image.withGL(() => {}); } catch (error) { console.log(error instanceof lib.InteropError); }`,
        { input, env: x.env },
      ),
    );
    assert.equal(output, "1 2 3 dlopen\ntrue\n");
  });
}
