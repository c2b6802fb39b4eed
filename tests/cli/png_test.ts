import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import * as fc from "npm:fast-check@5.0.1";
import { decodePng } from "../../cli/png.ts";
import { assertBytes, throws } from "../support/data.ts";
import { assemble, KINDS, nameOf, pngOf, u32 } from "./png_files.ts";

Deno.test("every kind of PNG is read exactly, at sizes that leave passes empty", () => {
  assert.equal(KINDS.length, 52);
  for (const kind of KINDS) {
    for (
      const [seed, [width, height]] of [[1, 1], [1, 9], [9, 1], [2, 3], [4, 4], [5, 5], [19, 17]]
        .entries()
    ) {
      const { file, pixels } = pngOf({ ...kind, width, height, seed });
      const picture = decodePng(file);
      assert.deepEqual([picture.width, picture.height], [width, height]);
      assertBytes(picture.pixels, pixels, `The pixels of ${nameOf(kind)}, ${width}x${height},`);
    }
  }
});

Deno.test("a file with any one byte damaged, or cut anywhere, is refused in words", () => {
  const words = /^its? (is not a PNG file|is cut short|(\w+ chunk|data) is damaged)$/;
  fc.assert(
    fc.property(
      fc.constantFrom(...KINDS),
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      (kind, place, change) => {
        const { file } = pngOf({ ...kind, width: 5, height: 3 });
        const at = place % file.length;
        throws(() => decodePng(file.with(at, file[at] ^ change)), Error, words);
        throws(() => decodePng(file.subarray(0, at)), Error, words);
      },
    ),
    { seed: 20240607, numRuns: 500 },
  );
});

Deno.test("a file with sound checksums and wrong content is refused with the cause", () => {
  const { chunks } = pngOf({ color: "palette", width: 2, height: 1 });
  const changed = (type, data) =>
    assemble([
      ...chunks.slice(0, 1).filter(([name]) => name !== type),
      ...(data ? [[type, [...data]]] : []),
      ...chunks.slice(1).filter(([name]) => name !== type),
    ]);
  const header = (width, depth) => [...u32(width), ...u32(1), depth, 3, 0, 0, 0];
  for (
    const [file, cause] of [
      [changed("IHDR"), /header is not valid/],
      [changed("IHDR", header(2, 16)), /header is not valid/],
      [changed("IHDR", header(0, 8)), /it is 0x1, and a side must be from 1 to 16384/],
      [changed("IHDR", header(2 ** 31, 8)), /it is 2147483648x1/],
      [changed("IHDR", header(3, 8)), /cut short/],
      [changed("PLTE"), /palette lacks a colour/],
      [changed("IDAT"), /no pixels/],
      [changed("IDAT", [1, 2, 3]), /pixels are damaged/],
      [changed("IDAT", deflateSync(Uint8Array.of(5, 0, 0))), /pixels are damaged/],
      [changed("IDAT", deflateSync(new Uint8Array(1 << 22))), /pixels are damaged/],
    ]
  ) throws(() => decodePng(file), Error, cause);
});

Deno.test("bytes after the end of a PNG are ignored", () => {
  const { file, pixels } = pngOf();
  assertBytes(decodePng(Uint8Array.of(...file, 13, 10)).pixels, pixels);
});
