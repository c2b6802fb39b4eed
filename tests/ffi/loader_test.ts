import assert from "node:assert/strict";
import { lazySymbols, Library } from "../../ffi/loader.ts";
import { STACKS } from "../support/stacks.ts";
import { deno, script, succeeds, tempDir } from "../support/system.ts";

Deno.test("a symbol is bound when it is first read, and only once", () => {
  const bound = [];
  const symbols = lazySymbols({ a: {}, b: {} }, (name) => (bound.push(name), () => name));
  assert("b" in symbols && !("c" in symbols));
  assert.deepEqual([symbols.a(), symbols.a(), symbols.c, bound], ["a", "a", undefined, ["a"]]);
});

Deno.test("a missing library or export is reported, not thrown", () => {
  assert.match(Library.load("libno-such-library.so"), /libno-such-library/);
  assert.equal(
    Library.load("libc.so.6").bind("no_such_export", { parameters: [], result: "void" }),
    undefined,
  );
});

for (const { name, options } of STACKS) {
  Deno.test(`raw calls are bound with Deno.dlopen, also in an adopted context [${name}]`, async () => {
    const output = await succeeds(script(
      `const { spy } = await import(input.spy);
      using host = lib.GLContext.open(input.options);
using gl = lib.GLContext.adopt({ getProcAddress: (name) => host.getProcAddress(name) });
      const out = new Int32Array(1);
      gl.symbols.glDepthFunc(lib.GL.LESS);
      await new Promise((resolve) => setTimeout(resolve));
      gl.symbols.glDepthFunc(lib.GL.GREATER);
      gl.symbols.glGetIntegerv(lib.GL.DEPTH_FUNC, out);
      console.log(out[0] === lib.GL.GREATER, gl.symbols.glIsMemoryObjectEXT(12345));
      console.log(spy.routes.glDepthFunc, spy.routes.glIsMemoryObjectEXT);`,
      { input: { options, spy: import.meta.resolve("../support/spy.ts") } },
    ));
    assert.equal(output, "true 0\ndlopen dlopen\n");
  });
}

Deno.test("a user's tests pass the sanitizers, also with a Gpu that they share", async () => {
  using dir = tempDir();
  Deno.writeTextFileSync(
    `${dir.path}/user_test.ts`,
    `import "${import.meta.resolve("../support/spy.ts")}";
    import { GL, Gpu } from "${import.meta.resolve("../../mod.ts")}";
    const shared = Gpu.open();
    const use = async (gpu) => {
      using image = gpu.createImage({ width: 1, height: 1, format: "r8unorm" });
      image.withGL((texture) => texture.write(Uint8Array.of(7)));
      gpu.gl.symbols.glDepthFunc(GL.LESS);
      if ((await image.readAsync())[0] !== 7) throw new Error("Wrong bytes");
    };
    const strict = { sanitizeOps: true, sanitizeResources: true };
    Deno.test("shared", strict, () => use(shared));
    Deno.test("sync", strict, () => void shared.gl.symbols.glDepthMask(1));
    Deno.test("own", strict, async () => { using gpu = Gpu.open(); await use(gpu); });`,
  );
  assert.match(await succeeds(deno(["test", "-A", "--no-check", dir.path])), /3 passed/);
});
