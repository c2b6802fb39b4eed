// Pictures in the formats of cameras and decoders, and the colours that the standards give them.
import assert from "node:assert/strict";
import { noise } from "./data.ts";

const half = (side) => Math.ceil(side / 2);
const u16 = (bytes, at) => bytes[at] | bytes[at + 1] << 8;
const u32 = (bytes, at) => (u16(bytes, at) | u16(bytes, at + 2) << 16) >>> 0;

/** An RGB format of `size` bytes, in which `read` finds the four channels, from 0 to 1. */
const rgb = (size, read) => ({
  rows: (w, h) => [[w * size, h]],
  at: ([p], x, y) => read(p(y), x * size),
});
const bytesIn = (...order) => rgb(4, (row, at) => order.map((each) => row[at + each] / 255));
const tenBits = (...shifts) =>
  rgb(
    4,
    (row, at) => [
      ...shifts.map((each) => (u32(row, at) >>> each & 1023) / 1023),
      (u32(row, at) >>> 30) / 3,
    ],
  );
const words = rgb(8, (row, at) => [0, 2, 4, 6].map((each) => u16(row, at + each) / 65535));
const halves = rgb(8, (row, at) => [...new Float16Array(row.slice(at, at + 8).buffer)]);
const opaque = ({ rows, at }) => ({ rows, at: (...place) => [...at(...place).slice(0, 3), 1] });
const planar = (across, down) => ({
  bits: 8,
  rows: (w, h) => [[w, h], ...Array(2).fill([across ? half(w) : w, down ? half(h) : h])],
  at: ([luma, u, v], x, y) => [luma(y)[x], u(y >> down)[x >> across], v(y >> down)[x >> across]],
});
const packed = (luma, u) => ({
  bits: 8,
  rows: (w, h) => [[half(w) * 4, h]],
  at: ([p], x, y) => [p(y)[x * 2 + luma], p(y)[(x >> 1) * 4 + u], p(y)[(x >> 1) * 4 + u + 2]],
});

/** For each fourcc, its planes' bytes in a row and rows, and the samples of a pixel. */
export const RASTERS = {
  AB24: bytesIn(0, 1, 2, 3),
  XB24: opaque(bytesIn(0, 1, 2, 3)),
  AR24: bytesIn(2, 1, 0, 3),
  XR24: opaque(bytesIn(2, 1, 0, 3)),
  AB30: tenBits(0, 10, 20),
  XB30: opaque(tenBits(0, 10, 20)),
  AR30: tenBits(20, 10, 0),
  XR30: opaque(tenBits(20, 10, 0)),
  AB48: words,
  XB48: opaque(words),
  AB4H: halves,
  XB4H: opaque(halves),
  RG16: rgb(
    2,
    (row, at) => [(u16(row, at) >> 11) / 31, (u16(row, at) >> 5 & 63) / 63, (row[at] & 31) / 31, 1],
  ),
  GR88: rgb(2, (row, at) => [row[at] / 255, row[at + 1] / 255, 0, 1]),
  GR32: rgb(4, (row, at) => [u16(row, at) / 65535, u16(row, at + 2) / 65535, 0, 1]),
  R8: rgb(1, (row, at) => [...Array(3).fill(row[at] / 255), 1]),
  R16: rgb(2, (row, at) => [...Array(3).fill(u16(row, at) / 65535), 1]),
  NV12: {
    bits: 8,
    rows: (w, h) => [[w, h], [half(w) * 2, half(h)]],
    at: ([luma, uv], x, y) => [luma(y)[x], uv(y >> 1)[x & -2], uv(y >> 1)[x | 1]],
  },
  P010: {
    bits: 10,
    rows: (w, h) => [[w * 2, h], [half(w) * 4, half(h)]],
    at: ([luma, uv], x, y) =>
      [u16(luma(y), x * 2), u16(uv(y >> 1), (x & -2) * 2), u16(uv(y >> 1), (x | 1) * 2)].map((
        each,
      ) => each >> 6),
  },
  YU12: planar(1, 1),
  YU16: planar(1, 0),
  YU24: planar(0, 0),
  YUYV: packed(0, 1),
  UYVY: packed(1, 0),
};

/** The factors of Cr in red, of Cb and Cr in green, and of Cb in blue, as the standards print them. */
const FACTORS = {
  bt601: [1.402, 0.344136, 0.714136, 1.772],
  bt709: [1.5748, 0.187324, 0.468124, 1.8556],
  bt2020: [1.4746, 0.164553, 0.571353, 1.8814],
};

function colorOf([luma, ...chroma], bits, { colorSpace = "bt601", range = "limited" }) {
  const [unit, most] = [2 ** (bits - 8), 2 ** bits - 1];
  const y = range === "full" ? luma / most : (luma / unit - 16) / 219;
  const [cb, cr] = chroma.map((each) =>
    (each - 128 * unit) / (range === "full" ? most : 224 * unit)
  );
  const [a, b, c, d] = FACTORS[colorSpace];
  return [y + a * cr, y - b * cb - c * cr, y + d * cb, 1];
}

/** The RGBA of a picture whose planes lie in `bytes`. */
export function rgbaOf(bytes, { width, height, fourcc, planes, ...encoding }) {
  const { at, bits } = RASTERS[fourcc];
  const rows = planes.map(({ offset = 0, bytesPerRow }) => (y) =>
    bytes.subarray(offset + y * bytesPerRow)
  );
  const pixels = new Uint8ClampedArray(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const samples = at(rows, pixel % width, Math.floor(pixel / width));
    pixels.set(
      (bits ? colorOf(samples, bits, encoding) : samples).map((each) => each * 255),
      pixel * 4,
    );
  }
  return new Uint8Array(pixels.buffer);
}

/** Noise as a picture, from `offset` on and with rows padded to a multiple of `align`. */
export function rasterOf(fourcc, width, height, { offset = 0, align = 1, seed = 1 } = {}) {
  const planes = RASTERS[fourcc].rows(width, height).map(([row, rows]) => {
    const bytesPerRow = Math.ceil(row / align) * align;
    return { offset: (offset += bytesPerRow * rows) - bytesPerRow * rows, bytesPerRow };
  });
  const bytes = noise(offset, seed);
  for (let at = 0; at < offset; at += 2) {
    // Floats from 0 to 1, and words whose spare bits are 0.
    if (fourcc.endsWith("4H")) bytes[at + 1] %= 0x3C;
    if (fourcc === "P010") bytes[at] &= 0xC0;
  }
  return { bytes, layout: { width, height, fourcc, planes } };
}

/** Requires that no byte is further than `most` from what is wanted. */
export function assertNear(found, wanted, most, what = "The bytes") {
  assert.equal(found.length, wanted.length, `${what} have the wrong length`);
  const at = found.findIndex((byte, index) => Math.abs(byte - wanted[index]) > most);
  assert(at < 0, `${what} differ at ${at}: ${found[at]}, not ${wanted[at]}`);
}

/** 8-bit RGB and grey are exact. All else is rounded once. */
export const roundingOf = (fourcc) => /24$|88$|^R8$/.test(fourcc) && !RASTERS[fourcc].bits ? 0 : 1;
