// A GPU whose GL and Vulkan drivers cannot share.
import assert from "node:assert/strict";
import { cli } from "../cli/support.ts";
import { succeeds } from "../support/system.ts";

Deno.test("doctor says that the GPU was passed over for software, and why", async () => {
  assert.match(
    await succeeds(cli(["doctor"])),
    /takes GL \d, llvmpipe.*\nA GPU was passed over for software\. "NV\w+": Cannot .*\nSharing works/,
  );
});
