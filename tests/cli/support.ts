import assert from "node:assert/strict";
import { startDeno } from "../support/processes.ts";
import { deno, ROOT } from "../support/system.ts";

/** Hides the system's drivers from the EGL and Vulkan loaders. */
export const NO_DRIVERS = {
  __EGL_VENDOR_LIBRARY_FILENAMES: "/nonexistent",
  VK_ICD_FILENAMES: "/nonexistent",
};

export const MESA = ["--device", "llvmpipe"];

export const cli = (args, options) => deno(["run", "-A", `${ROOT}cli.ts`, ...args], options);
export const startCli = (args, options) => startDeno([`${ROOT}cli.ts`, ...args], options);

/** Requires this exit code, a message that is no stack trace, and nothing on standard output. */
export async function fails(running, wanted, message) {
  const { code, stdout, stderr } = await running;
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /Uncaught|^ +at /m);
  assert.deepEqual({ code, stdout }, { code: wanted, stdout: "" });
}
