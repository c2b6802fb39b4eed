// WGL through the test driver's opengl32.dll.
import assert from "node:assert/strict";
import { GL, UnsupportedError } from "../../mod.ts";
import { relative } from "node:path";
import { driver, driverDir, onDriver, openGL } from "../driver/harness.ts";
import { throws } from "../support/data.ts";
import { windows } from "./system.ts";

onDriver("a relative driverDir is taken from the working directory", () => {
  using gl = openGL({ driverDir: relative(Deno.cwd(), driverDir).replaceAll("\\", "/") });
  assert(gl.supports("GL_EXT_memory_object_win32"));
});

onDriver("a small number from wglGetProcAddress is no address", () => {
  using gl = openGL();
  assert.equal(gl.getProcAddress("glNoSuchFunction"), null);
});

onDriver("a failure of wglCreateContext is reported with its code, and leaves no window", () => {
  driver.fail("wglCreateContext", 2000);
  throws(
    () => openGL({ api: "gl" }),
    UnsupportedError,
    /wglCreateContext failed with Windows error 2000/,
  );
  assert.deepEqual(windows(), []);
});

onDriver("a context that cannot be opened leaves the current one current", () => {
  using gl = openGL();
  const value = new Int32Array(1);
  const { glClearStencil, glGetIntegerv } = gl.symbols;
  glClearStencil(5);
  driver.set({ WGL_ARB_create_context: false });
  throws(openGL, UnsupportedError, /lacks WGL_ARB_create_context/);
  glGetIntegerv(GL.STENCIL_CLEAR_VALUE, value);
  assert.deepEqual([value[0], windows().length], [5, 1]);
});
