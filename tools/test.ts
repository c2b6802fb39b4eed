// deno task test [arguments of deno test]
// Installs what the tests need, runs them, and ends with a line that counts them.
import { DRIVER_PACKAGES, requirePackages } from "./debian.ts";

const TEST_PACKAGES: readonly string[] = [
  "git",
  "khronos-api",
  "libglfw3",
  "vulkan-validationlayers",
  "xvfb",
];

/** The source is listed for the examples in its doc comments. */
const EVERYTHING: readonly string[] = [
  "--doc",
  "tests/",
  "mod.ts",
  "src/",
  "ffi/mod.ts",
  "drivers/software.ts",
];

await requirePackages([...DRIVER_PACKAGES, ...TEST_PACKAGES]);

const scratch: string = await Deno.makeTempDir({ prefix: "gpu_interop-" });
const report: string = `${scratch}/report.xml`;
const { success }: Deno.CommandStatus = await new Deno.Command(Deno.execPath(), {
  args: [
    "test",
    "-A",
    "--no-check",
    "--v8-flags=--expose-gc",
    `--junit-path=${report}`,
    ...(Deno.args.length ? Deno.args : EVERYTHING),
  ],
  // Streams and temporary files stay apart from the user's.
  env: { XDG_RUNTIME_DIR: scratch, TMPDIR: scratch, DENO_NO_UPDATE_CHECK: "1" },
}).spawn().status;
const junit: string = await Deno.readTextFile(report).catch(() => "");
const cases: string[] = junit.split("<testcase ").slice(1);
await Deno.remove(scratch, { recursive: true });

const skipped: number = cases.filter((each) => each.includes("<skipped")).length;
const failed: number = cases.filter((each) => /<(failure|error)/.test(each)).length;
const passed: number = cases.length - skipped - failed;
// A run that crashes, or fails outside any test, counts as one failure.
console.log(`${passed} passed, ${failed || Number(!success)} failed, ${skipped} skipped`);
Deno.exit(success ? 0 : 1);
