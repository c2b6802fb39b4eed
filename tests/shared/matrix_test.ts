import assert from "node:assert/strict";
import { UnsupportedError } from "../../mod.ts";
import { assertBytes, noise } from "../support/data.ts";
import { cellsOf, SHAPES, tryCell } from "../support/matrix.ts";
import { BUFFERS, onEachStack } from "../support/stacks.ts";

/** The fewest exact cells of each shape, so that refusing everything does not pass. */
const MESA = {
  "2d": 324,
  "2d-array": 324,
  "3d": 304,
  "cube": 324,
  "cube-array": 324,
  "2d multisample": 84,
  "2d-array multisample": 84,
};
const LEAST = {
  "Mesa GL": { ...MESA, "1d": 324, "1d-array": 324 },
  "Mesa GLES": MESA,
  "ANGLE": { "2d": 232, "cube": 160 },
};

for (const [name, shape] of Object.entries(SHAPES)) {
  onEachStack(
    `every format, level, tiling and placement of a ${name} image is exact or refused`,
    (gpu, stack) => {
      const results = Array.from(cellsOf(shape), (cell, seed) => tryCell(gpu, cell, seed));
      assert.deepEqual(results.filter((each) => each !== "exact" && each !== "unsupported"), []);
      const exact = results.filter((each) => each === "exact").length;
      console.log(`${exact} exact, ${results.length - exact} refused`);
      assert(exact >= (LEAST[stack.name][name] ?? 0));
    },
  );
}

onEachStack("every size and placement of a buffer is exact or refused", (gpu, stack) => {
  let exact = 0;
  for (const size of [1, 3, 255, 4096, 4097, 1_000_003]) {
    for (
      const [dedicated, offset] of [[false, 0], [true, 0], [false, 256], [false, 4096], [
        false,
        65536,
      ]]
    ) {
      try {
        using buffer = gpu.createBuffer({ size, dedicated, offset });
        buffer.write(noise(size, 1));
        buffer.withGL((half) => {
          assertBytes(half.read(), noise(size, 1));
          half.write(noise(size, 2));
        });
        assertBytes(buffer.read(), noise(size, 2));
        exact++;
      } catch (error) {
        if (!(error instanceof UnsupportedError)) throw error;
      }
    }
  }
  console.log(`${exact} exact, ${30 - exact} refused`);
  assert(exact >= (stack.has[BUFFERS] ? 12 : 0));
});
