// Writes PNG files of every kind, with the RGBA that each stands for.
import { crc32, deflateSync } from "node:zlib";
import { decode } from "npm:fast-png@8.0.0";
import { noise } from "../support/data.ts";

const CHANNELS = { grey: 1, rgb: 3, palette: 1, "grey-alpha": 2, rgba: 4 };
const CODES = { grey: 0, rgb: 2, palette: 3, "grey-alpha": 4, rgba: 6 };
const DEPTHS = { grey: [1, 2, 4, 8, 16], palette: [1, 2, 4, 8] };

/** The pass of each pixel of an 8x8 tile. */
const PASSES = [
  "16462646",
  "77777777",
  "56565656",
  "77777777",
  "36463646",
  "77777777",
  "56565656",
  "77777777",
];

export const KINDS = Object.keys(CODES).flatMap((color) =>
  (DEPTHS[color] ?? [8, 16]).flatMap((depth) =>
    [false, true].flatMap((interlaced) =>
      (CHANNELS[color] % 2 ? [false, true] : [false]).map((tRNS) => ({
        color,
        depth,
        interlaced,
        tRNS,
      }))
    )
  )
);

export const nameOf = ({ color, depth, interlaced, tRNS }) =>
  `${color}-${depth}${interlaced ? "-interlaced" : ""}${tRNS ? "-tRNS" : ""}.png`;

export const u32 = (value) => [24, 16, 8, 0].map((shift) => value >>> shift & 255);

export function assemble(chunks) {
  const parts = chunks.flatMap(([type, data]) => {
    const body = [...new TextEncoder().encode(type), ...data];
    return [...u32(data.length), ...body, ...u32(crc32(Uint8Array.from(body)))];
  });
  return Uint8Array.from([137, 80, 78, 71, 13, 10, 26, 10, ...parts]);
}

function pack(samples, depth) {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, "0")).join("");
  return bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2));
}

function filtered(filter, row, above, step) {
  return row.map((byte, at) => {
    const [a, b, c] = [row[at - step] ?? 0, above[at] ?? 0, above[at - step] ?? 0];
    const distance = (value) => Math.abs(a + b - c - value);
    const nearest = [a, b, c].sort((x, y) => distance(x) - distance(y))[0];
    return byte - [0, a, b, Math.floor((a + b) / 2), nearest][filter] & 255;
  });
}

/** A picture of noise, in squares of `block` pixels. Its rows take the five filters in turn. */
export function pngOf(
  { color = "rgba", depth = 8, interlaced, tRNS, width = 19, height = 11, seed = 1, block = 1 } =
    {},
) {
  const channels = CHANNELS[color];
  const random = new Uint16Array(noise(width * height * channels * 2, seed).slice().buffer);
  const texels = Array.from({ length: width * height }, (_, index) => {
    const at = Math.floor(index / width / block) * width + Math.floor(index % width / block);
    return [...random.subarray(at * channels, (at + 1) * channels)].map((value) =>
      value % 2 ** depth
    );
  });
  const palette = [...noise(3 * 2 ** Math.min(depth, 8), seed + 1)];
  // A palette's alphas may be fewer than its colours.
  const alphas = tRNS ? [...noise(2 ** Math.min(depth, 8) / 2, seed + 2)] : [];
  const [key] = texels;

  const pixels = Uint8Array.from(texels.flatMap((texel) => {
    if (color === "palette") {
      return [...palette.slice(texel[0] * 3, texel[0] * 3 + 3), alphas[texel[0]] ?? 255];
    }
    const scaled = texel.map((value) => Math.round(value / (2 ** depth - 1) * 255));
    const alpha = channels % 2 ? (tRNS && String(texel) === String(key) ? 0 : 255) : scaled.pop();
    return [...(channels < 3 ? Array(3).fill(scaled[0]) : scaled), alpha];
  }));

  const scanlines = [];
  let filter = seed;
  for (const pass of interlaced ? "1234567" : "1") {
    for (let y = 0, above = []; y < height; y++) {
      const line = texels.slice(y * width, (y + 1) * width)
        .filter((_, x) => !interlaced || PASSES[y % 8][x % 8] === pass);
      if (!line.length) continue;
      const row = pack(line.flat(), depth);
      scanlines.push(
        ++filter % 5,
        ...filtered(filter % 5, row, above, Math.ceil(channels * depth / 8)),
      );
      above = row;
    }
  }
  const data = [...deflateSync(Uint8Array.from(scanlines))];
  const chunks = [
    ["IHDR", [...u32(width), ...u32(height), depth, CODES[color], 0, 0, interlaced ? 1 : 0]],
    ["gAMA", u32(45455)],
    ...(color === "palette" ? [["PLTE", palette]] : []),
    ...(tRNS ? [["tRNS", color === "palette" ? alphas : pack(key, 16)]] : []),
    ["IDAT", data.slice(0, 5)],
    ["IDAT", data.slice(5)],
    ["IEND", []],
  ];
  return { width, height, pixels, chunks, file: assemble(chunks) };
}

/** Writes {@link pngOf} to `path`. */
export function writePng(path, kind) {
  const png = pngOf(kind);
  Deno.writeFileSync(path, png.file);
  return { ...png, path };
}

/** An 8-bit RGBA file, as a decoder that is not this project's reads it. */
export function readPng(path) {
  const { width, height, data } = decode(Deno.readFileSync(path), { checkCrc: true });
  return { width, height, pixels: data };
}
