// Reads any PNG as 8-bit RGBA. fast-png, which writes them here, misreads interlaced files of fewer
// than 8 bits a sample.
import { crc32, inflateSync } from "node:zlib";

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Tightly packed RGBA, top row first. */
  readonly pixels: Uint8Array<ArrayBuffer>;
}

/** The longest side, which is that of most GPUs' textures. */
export const MAX_SIDE: number = 16384;

const SIGNATURE: readonly number[] = [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];
const PALETTE: number = 3;

/** The samples per pixel of each colour type, and the depths that it may have. */
const COLOR_TYPES: Readonly<Record<number, readonly [number, readonly number[]]>> = {
  0: [1, [1, 2, 4, 8, 16]],
  2: [3, [8, 16]],
  3: [1, [1, 2, 4, 8]],
  4: [2, [8, 16]],
  6: [4, [8, 16]],
};

/** The first column and row, and the steps, of each pass. */
// deno-fmt-ignore
const ADAM7: readonly (readonly number[])[] = [
  [0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2],
];

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The data of the chunks that decide the pixels, by type. */
function chunksOf(file: Uint8Array): Record<string, Uint8Array[]> {
  if (SIGNATURE.some((byte, at) => file[at] !== byte)) throw new Error("it is not a PNG file");
  const chunks: Record<string, Uint8Array[]> = { IHDR: [], PLTE: [], tRNS: [], IDAT: [] };
  const view = viewOf(file);
  for (let at = SIGNATURE.length;;) {
    const end = at + 12 > file.length ? Infinity : at + 8 + view.getUint32(at);
    if (end + 4 > file.length) throw new Error("it is cut short");
    const type = String.fromCharCode(...file.subarray(at + 4, at + 8));
    // Every chunk is checked, since damage to its type can make a needed one look unknown.
    if (crc32(file.subarray(at + 4, end)) !== view.getUint32(end)) {
      throw new Error(`its ${/^[a-z]+$/i.test(type) ? `${type} chunk` : "data"} is damaged`);
    }
    if (type === "IEND") break;
    chunks[type]?.push(file.subarray(at + 8, end));
    at = end + 4;
  }
  if (chunks.IHDR[0]?.length !== 13) throw new Error("its header is not valid");
  if (!chunks.IDAT.length) throw new Error("it has no pixels");
  return chunks;
}

function paeth(left: number, up: number, corner: number): number {
  const [a, b, c] = [
    Math.abs(up - corner),
    Math.abs(left - corner),
    Math.abs(left + up - 2 * corner),
  ];
  return a <= b && a <= c ? left : b <= c ? up : corner;
}

/** Undoes a row's filter in place. `step` is the distance to the same byte of the pixel before. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  if (filter > 4) throw new Error("its pixels are damaged");
  for (let at = 0; filter && at < row.length; at++) {
    const left = at < step ? 0 : row[at - step];
    if (filter === 1) row[at] += left;
    else if (filter === 2) row[at] += above[at];
    else if (filter === 3) row[at] += (left + above[at]) >> 1;
    else row[at] += paeth(left, above[at], at < step ? 0 : above[at - step]);
  }
}

type Painter = (row: Uint8Array, column: number, pixels: Uint8Array, to: number) => void;

function painterFor(chunks: Record<string, Uint8Array[]>, type: number, depth: number): Painter {
  const [channels] = COLOR_TYPES[type];
  const most = 2 ** depth - 1;
  const sample = (row: Uint8Array, index: number): number =>
    depth === 16
      ? row[index * 2] << 8 | row[index * 2 + 1]
      : row[index * depth >> 3] >> (8 - depth - (index * depth & 7)) & most;
  const [palette] = chunks.PLTE;
  const [clear] = chunks.tRNS;
  if (type === PALETTE) {
    return (row, column, pixels, to) => {
      const index = sample(row, column);
      if (!palette || index * 3 + 2 >= palette.length) {
        throw new Error("its palette lacks a colour");
      }
      for (let channel = 0; channel < 3; channel++) {
        pixels[to + channel] = palette[index * 3 + channel];
      }
      pixels[to + 3] = clear?.[index] ?? 255;
    };
  }
  const hasAlpha = channels % 2 === 0;
  const key = !hasAlpha && clear?.length === channels * 2 ? viewOf(clear) : undefined;
  return (row, column, pixels, to) => {
    let keyed = key !== undefined;
    for (let channel = 0; channel < 3; channel++) {
      const source = channels > 2 ? channel : 0;
      const value = sample(row, column * channels + source);
      keyed &&= value === key!.getUint16(source * 2);
      pixels[to + channel] = Math.round(value * 255 / most);
    }
    pixels[to + 3] = hasAlpha
      ? Math.round(sample(row, (column + 1) * channels - 1) * 255 / most)
      : keyed
      ? 0
      : 255;
  };
}

function inflate(parts: readonly Uint8Array[], size: number): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  let data: Uint8Array;
  try {
    // Some writers leave a little more than the picture needs.
    data = inflateSync(joined, { maxOutputLength: size + 65536 });
  } catch (cause) {
    throw new Error("its pixels are damaged", { cause });
  }
  if (data.length < size) throw new Error("it is cut short");
  return data;
}

/** Colour profiles and gamma are ignored, and 16-bit samples are rounded. */
export function decodePng(file: Uint8Array): Picture {
  const chunks = chunksOf(file);
  const [header] = chunks.IHDR;
  const [width, height] = [0, 4].map((at) => viewOf(header).getUint32(at));
  const [depth, type, compression, filtering, interlace] = header.subarray(8);
  if (!COLOR_TYPES[type]?.[1].includes(depth) || compression || filtering || interlace > 1) {
    throw new Error("its header is not valid");
  }
  if (!width || !height || Math.max(width, height) > MAX_SIDE) {
    throw new Error(`it is ${width}x${height}, and a side must be from 1 to ${MAX_SIDE}`);
  }
  const bits = COLOR_TYPES[type][0] * depth;
  const passes = (interlace ? ADAM7 : [[0, 0, 1, 1]]).map(([x, y, dx, dy]) => {
    const columns = Math.ceil((width - x) / dx);
    const rows = columns > 0 ? Math.ceil((height - y) / dy) : 0;
    return { x, y, dx, dy, columns, rows, length: Math.ceil(columns * bits / 8) };
  }).filter((pass) => pass.rows > 0);
  const data = inflate(
    chunks.IDAT,
    passes.reduce((sum, pass) => sum + pass.rows * (1 + pass.length), 0),
  );

  const paint = painterFor(chunks, type, depth);
  const pixels = new Uint8Array(width * height * 4);
  let at = 0;
  for (const { x, y, dx, dy, columns, rows, length } of passes) {
    let above: Uint8Array = new Uint8Array(length);
    for (let line = 0; line < rows; line++, at += 1 + length) {
      const row = new Uint8Array(data.buffer, data.byteOffset + at + 1, length);
      unfilter(data[at], row, above, Math.ceil(bits / 8));
      for (let column = 0; column < columns; column++) {
        paint(row, column, pixels, ((y + line * dy) * width + x + column * dx) * 4);
      }
      above = row;
    }
  }
  return { width, height, pixels };
}
