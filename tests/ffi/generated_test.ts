import assert from "node:assert/strict";
import { generate, GENERATED } from "../../tools/generate/main.ts";

/** The header version of the vk.xml that the committed tables were made from, which is Debian 12's. */
const SAME_REGISTRY = /VK_HEADER_VERSION 239\b/.test(
  Deno.readTextFileSync("/usr/include/vulkan/vulkan_core.h"),
);

Deno.test("the committed tables are what the generator makes of this system's registries", () => {
  const modules = generate();
  assert.deepEqual(
    [...Deno.readDirSync(GENERATED)].map((each) => each.name).sort(),
    Object.keys(modules).sort(),
  );
  for (const [name, text] of Object.entries(modules)) {
    const committed = Deno.readTextFileSync(new URL(name, GENERATED));
    assert.match(text, /^\/\/ Generated /);
    // A newer registry adds names and moves some. The C compiler checks every value there too.
    if (SAME_REGISTRY || !name.startsWith("whole_")) {
      assert(committed === text, `${name} differs. Run deno task generate`);
    } else console.log(`${name} is not compared: this system has another registry`);
  }
});
