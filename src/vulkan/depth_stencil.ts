// Vulkan copies depth and stencil as two planes: a word for each depth, then a byte for each
// stencil. The library's texels are GL's, which hold both.
import type { Format } from "../image/formats.ts";

/** Bytes per texel in the two planes together. */
export const PLANAR_BYTES: number = 5;

export function splitPlanes(
  format: Format,
  texels: Uint8Array,
  planes: Uint8Array,
  count: number,
): void {
  const narrow = format === "depth24plus-stencil8";
  for (let index = 0; index < count; index++) {
    const from = index * (narrow ? 4 : 8);
    for (let byte = 0; byte < 4; byte++) {
      planes[index * 4 + byte] = narrow
        ? (byte < 3 ? texels[from + 1 + byte]! : 0)
        : texels[from + byte]!;
    }
    planes[count * 4 + index] = texels[narrow ? from : from + 4]!;
  }
}

export function mergePlanes(
  format: Format,
  planes: Uint8Array,
  texels: Uint8Array,
  count: number,
): void {
  const narrow = format === "depth24plus-stencil8";
  texels.fill(0);
  for (let index = 0; index < count; index++) {
    const to = index * (narrow ? 4 : 8);
    for (let byte = 0; byte < (narrow ? 3 : 4); byte++) {
      texels[narrow ? to + 1 + byte : to + byte] = planes[index * 4 + byte]!;
    }
    texels[narrow ? to : to + 4] = planes[count * 4 + index]!;
  }
}
