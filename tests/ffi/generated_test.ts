import assert from "node:assert/strict";
import { generate, GENERATED } from "../../tools/generate/main.ts";

Deno.test("the committed tables are what the generator makes of this system's XML", () => {
  const modules = generate();
  assert.deepEqual(
    [...Deno.readDirSync(GENERATED)].map((each) => each.name).sort(),
    Object.keys(modules).sort(),
  );
  for (const [name, text] of Object.entries(modules)) {
    assert(
      Deno.readTextFileSync(new URL(name, GENERATED)) === text,
      `${name} differs. Run deno task generate`,
    );
    assert.match(text, /^\/\/ Generated /);
  }
});
