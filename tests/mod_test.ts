import assert from "node:assert/strict";
import { dirname, join, relative } from "node:path";
import { ROOT, script, succeeds } from "./support/system.ts";

Deno.test("importing the library needs no permission, and using it names the one it needs", async () => {
  const output = await succeeds(script(
    `
    for (const use of [() => lib.Gpu.open(), () => lib.VulkanDevice.open(), () => lib.FdHandle.adopt(0), () => lib.ClientBuffer.allocate(1)]) {
      try { use(); } catch (error) { console.log(String(error)); }
    }`,
    { flags: [] },
  ));
  assert.equal(output.match(/^UnsupportedError: .*--allow-ffi/gm).length, 4, output);
});

Deno.test("a list of paths after --allow-ffi gets the remedy", async () => {
  const { stderr } = await script("lib.Gpu.open();", { flags: ["--allow-ffi=libEGL.so.1"] });
  assert.match(stderr, /UnsupportedError: .*give it no list of paths/);
});

const LAYERS = {
  ffi: 0,
  src: 1,
  "src/handle": 2,
  "src/gl": 3,
  "src/vulkan": 3,
  "src/shared": 4,
  "src/ipc": 5,
};

Deno.test("imports are relative and run one way, and GL and Vulkan never meet", () => {
  const layerOf = (path) => dirname(path).replace("/generated", "");
  let imports = 0;
  for (const directory of Object.keys(LAYERS)) {
    for (const { name, isFile } of Deno.readDirSync(join(ROOT, directory))) {
      if (!isFile) continue;
      const file = join(ROOT, directory, name);
      for (
        const [, specifier] of Deno.readTextFileSync(file).matchAll(
          /^(?:import|export|\}).* from "(.*)";$/gm,
        )
      ) {
        assert.match(specifier, /^\.\.?\//, file);
        const target = layerOf(relative(ROOT, join(dirname(file), specifier)));
        assert(
          target === directory || LAYERS[target] < LAYERS[directory],
          `${file} imports ${specifier}`,
        );
        imports++;
      }
    }
  }
  assert(imports > 300);
});
