// deno task test:jsr. `deno compile` fetches its runtime from deno.land.
import assert from "node:assert/strict";
import { run, succeeds } from "../support/system.ts";
import { FIRST_OUTPUT, FIRST_PROGRAM, serveProject } from "./site.ts";

Deno.test("a binary from deno compile shares an image", async () => {
  await using site = await serveProject();
  site.write("main.ts", FIRST_PROGRAM);
  await site.deno(["compile", "--allow-ffi", "-o", "main", "main.ts"]);
  assert.equal(await succeeds(run(`${site.home}/main`, [], { cwd: "/" })), FIRST_OUTPUT);
});
