// Runs `deno test`, and counts what its reports hold.

import { run } from "./debian.ts";

/** The runs of one task. Disposing it prints the count, and sets the exit code. */
export class Tally {
  /** For reports, streams and temporary files, which so stay apart from the user's. */
  readonly scratch: string = Deno.makeTempDirSync({ prefix: "gpu_interop-" });
  readonly #count = { passed: 0, failed: 0, skipped: 0 };
  #runs: number = 0;

  /** `enter` starts the command, and ends in `env` and its variables. `deno` is what runs Deno there. */
  async test(
    args: readonly string[],
    enter: readonly string[] = ["env"],
    deno: readonly string[] = [Deno.execPath()],
  ): Promise<void> {
    const report = `${this.scratch}/report-${this.#runs++}.xml`;
    const success = await run([
      ...enter,
      `XDG_RUNTIME_DIR=${this.scratch}`,
      `TMPDIR=${this.scratch}`,
      "DENO_NO_UPDATE_CHECK=1",
      ...deno,
      ...["test", "-A", "--no-check", "--v8-flags=--expose-gc", `--junit-path=${report}`],
      ...args,
    ]);
    const cases = (await Deno.readTextFile(report).catch(() => "")).split("<testcase ").slice(1);
    const skipped = cases.filter((each) => each.includes("<skipped")).length;
    const failed = cases.filter((each) => /<(failure|error)/.test(each)).length;
    this.#count.passed += cases.length - skipped - failed;
    this.#count.skipped += skipped;
    // A run that crashes, or fails outside any test, counts as one failure.
    this.#count.failed += failed || Number(!success);
  }

  [Symbol.dispose](): void {
    const { passed, failed, skipped } = this.#count;
    Deno.removeSync(this.scratch, { recursive: true });
    console.log(`${passed} passed, ${failed} failed, ${skipped} skipped`);
    if (failed || !this.#runs) Deno.exitCode = 1;
  }
}

/** The arguments that pick the whole suite. The source is listed for the examples in its doc comments. */
export const EVERYTHING: readonly string[] = [
  "--doc",
  "tests/",
  "mod.ts",
  "src/",
  "media/",
  "ffi/mod.ts",
  "drivers/software.ts",
];
