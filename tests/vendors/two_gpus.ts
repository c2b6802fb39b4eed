// A laptop with an integrated and a discrete GPU.
import assert from "node:assert/strict";
import { script, succeeds } from "../support/system.ts";

const CHOICES =
  `console.log([lib.GLContext, lib.VulkanDevice].flatMap((api) => [api.open().info, api.list()[0]])
  .concat(lib.Gpu.open().gl.info).map(({ name }) => /AMD|Intel|llvmpipe/.exec(name)).join())`;

for (
  const [env, wanted] of [
    [{}, "AMD"],
    [{ MESA_VK_DEVICE_SELECT: "8086:9a49" }, "Intel"],
    [{ DRI_PRIME: "8086:9a49" }, "Intel"],
    [{ DRI_PRIME: "1002:73bf" }, "AMD"],
    [{ MESA_VK_DEVICE_SELECT: "10005:0" }, "llvmpipe"],
  ]
) {
  Deno.test(`GL, Vulkan and Gpu all take ${wanted} with ${JSON.stringify(env)}`, async () => {
    const output = await succeeds(script(CHOICES, { env, flags: ["--allow-ffi"] }));
    assert.equal(output, `${Array(5).fill(wanted)}\n`);
  });
}

Deno.test("DRI_PRIME=0 and DRI_PRIME=1 give one GPU each", async () => {
  const outputs = await Promise.all(
    ["0", "1"].map((DRI_PRIME) => succeeds(script(CHOICES, { env: { DRI_PRIME } }))),
  );
  assert.deepEqual(outputs.sort(), ["AMD", "Intel"].map((name) => `${Array(5).fill(name)}\n`));
});
