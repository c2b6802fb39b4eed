import assert from "node:assert/strict";
import { chooseMemoryType } from "../../src/vulkan/allocator.ts";

const [LOCAL, VISIBLE, COHERENT, CACHED, LAZY, PROTECTED] = [1, 2, 4, 8, 16, 32];
const choices = (flags, allowed = -1) =>
  ["shared", "upload", "download"].map((purpose) =>
    chooseMemoryType(flags.map((flags) => ({ flags })), allowed, purpose)
  );

Deno.test("a discrete card shares its own memory, and stages through the host's", () => {
  const flags = [
    0,
    LOCAL | VISIBLE | COHERENT,
    LOCAL | PROTECTED,
    LOCAL | LAZY,
    LOCAL,
    VISIBLE | COHERENT,
    VISIBLE | CACHED,
  ];
  assert.deepEqual(choices(flags), [4, 5, 6]);
  assert.deepEqual(choices(flags, 0b0000011), [1, 1, 1]);
  assert.deepEqual(choices(flags, 0b0001100), [-1, -1, -1]);
});

Deno.test("unified memory serves every purpose", () => {
  assert.deepEqual(choices([LOCAL | VISIBLE | COHERENT | CACHED]), [0, 0, 0]);
});
