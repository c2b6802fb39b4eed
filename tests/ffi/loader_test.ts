import { spy } from "../support/spy.ts";
import assert from "node:assert/strict";
import { lazySymbols, Library } from "../../ffi/loader.ts";
import { GL } from "../../mod.ts";
import { onEachStack } from "../support/stacks.ts";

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

onEachStack("raw calls are bound with Deno.dlopen", ({ gl }) => {
  const out = new Int32Array(1);
  spy.routes = {};
  gl.symbols.glDepthFunc(GL.GREATER);
  gl.symbols.glGetIntegerv(GL.DEPTH_FUNC, out);
  assert.equal(out[0], GL.GREATER);
  assert.equal(gl.symbols.glIsMemoryObjectEXT(12345), 0);
  assert.deepEqual(
    [spy.routes.glDepthFunc, spy.routes.glIsMemoryObjectEXT],
    ["dlopen", "dlopen"],
  );
});
