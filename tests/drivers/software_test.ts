import assert from "node:assert/strict";
import { softwareDriver } from "../../drivers/software.ts";
import { UnsupportedError } from "../../mod.ts";
import { rejects } from "../support/data.ts";
import { namesIn, script, succeeds, tempDir } from "../support/system.ts";

const IMPORT = `import { softwareDriver } from "${new URL(
  "../../drivers/software.ts",
  import.meta.url,
)}";`;

Deno.test("processes that unpack at once all get one private, working driver", async () => {
  using dir = tempDir();
  const cacheDir = `${dir.path}/it's a $cache`;
  const source =
    `${IMPORT} using gpu = lib.Gpu.open({ driverDir: await softwareDriver({ cacheDir: input }) }); console.log(gpu.sync);`;
  const outputs = await Promise.all(
    [1, 2, 3].map(() => succeeds(script(source, { input: cacheDir }))),
  );
  assert.deepEqual(outputs, Array(3).fill("semaphore\n"));
  assert.deepEqual(namesIn(cacheDir), ["swiftshader-149.0.0"]);
  for (const path of [cacheDir, `${cacheDir}/swiftshader-149.0.0`]) {
    assert.equal(Deno.statSync(path).mode & 0o777, 0o700);
  }
});

Deno.test("an intact driver is kept, and a damaged one is replaced", async () => {
  using dir = tempDir();
  const file = `${await softwareDriver({ cacheDir: dir.path })}/libEGL.so`;
  const { size } = Deno.statSync(file);
  Deno.utimeSync(file, 1, 1);
  await softwareDriver({ cacheDir: dir.path });
  assert.equal(Deno.statSync(file).mtime.getTime(), 1000);
  Deno.truncateSync(file, 100);
  await softwareDriver({ cacheDir: dir.path });
  assert.deepEqual([Deno.statSync(file).size, namesIn(dir.path).length], [size, 1]);
});

Deno.test("a cache that others can write to is refused", async () => {
  using dir = tempDir();
  Deno.chmodSync(dir.path, 0o777);
  await rejects(softwareDriver({ cacheDir: dir.path }), UnsupportedError, /other users can write/);
});

Deno.test("a missing permission is named", async () => {
  const { stderr } = await script(`${IMPORT} await softwareDriver();`, { flags: ["--allow-ffi"] });
  assert.match(stderr, /UnsupportedError: .*--allow-env/);
});

Deno.test("a VK_DRIVER_FILES that hides SwiftShader is named", async () => {
  const { stderr } = await script("lib.Gpu.open({ driverDir: input });", {
    input: await softwareDriver(),
    env: { VK_DRIVER_FILES: "/absent.json" },
  });
  assert.match(stderr, /UnsupportedError: .*VK_DRIVER_FILES is set, unset it/);
});
