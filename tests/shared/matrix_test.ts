import assert from "node:assert/strict";
import { UnsupportedError } from "../../mod.ts";
import { BUFFER_CELLS, bufferTrip, cellsOf, SHAPES } from "../../cli/matrix.ts";
import { tryCell } from "../support/matrix.ts";
import { BUFFERS, onEachStack } from "../support/stacks.ts";

/** The fewest exact cells of each shape, so that refusing everything does not pass. */
const MESA = {
  "2d": 496,
  "2d-array": 496,
  "3d": 360,
  "cube": 496,
  "cube-array": 496,
  "2d multisample": 94,
  "2d-array multisample": 94,
};
const LEAST = {
  "Mesa GL": { ...MESA, "1d": 384, "1d-array": 384 },
  "Mesa GLES": MESA,
  "ANGLE": { "2d": 464, "cube": 384 },
};

for (const [name, shape] of Object.entries(SHAPES)) {
  onEachStack(
    `every format, level, tiling and placement of a ${name} image is exact or refused`,
    (gpu, stack) => {
      const results = Array.from(cellsOf(shape), (cell, seed) => tryCell(gpu, cell, seed));
      assert.deepEqual(results.filter((each) => each !== "exact" && each !== "unsupported"), []);
      const exact = results.filter((each) => each === "exact").length;
      console.log(`${exact} exact, ${results.length - exact} refused`);
      assert(exact >= ((LEAST[stack.name] ?? { "2d": 150 })[name] ?? 0));
    },
  );
}

onEachStack("every size and placement of a buffer is exact or refused", (gpu, stack) => {
  let exact = 0;
  for (const cell of BUFFER_CELLS) {
    try {
      bufferTrip(gpu, cell);
      exact++;
    } catch (error) {
      if (!(error instanceof UnsupportedError)) throw error;
    }
  }
  console.log(`${exact} exact, ${30 - exact} refused`);
  assert(exact >= (stack.has[BUFFERS] ? 12 : 0));
});
