// The parts of images and buffers that reads and writes name.
import { type Bytes, bytesOf, integer } from "../base/arguments.ts";
import { describeTexels, type ImageShape } from "./descriptors.ts";
import { UnsupportedError } from "../base/errors.ts";
import { optionsOf, type Settled } from "../base/fields.ts";
import { FORMATS, rowBytes, rowCount } from "./formats.ts";

/**
 * A box within one mip level; by default all of level 0. Its bytes are texels, then rows, then slices
 * or layers, tightly packed unless `bytesPerRow` says otherwise.
 */
export interface Region {
  /** The mip level. */
  readonly level?: number | undefined;
  /** The first column. */
  readonly x?: number | undefined;
  /** The first row. */
  readonly y?: number | undefined;
  /** The first slice, layer or cube face. */
  readonly z?: number | undefined;
  /** The number of columns. */
  readonly width?: number | undefined;
  /** The number of rows. */
  readonly height?: number | undefined;
  /** The number of slices, layers or cube faces. */
  readonly depth?: number | undefined;
  /** From the start of one row of your bytes to the next, as in WebGPU's copies. */
  readonly bytesPerRow?: number | undefined;
  /** The rows from the start of one slice of your bytes to the next. */
  readonly rowsPerImage?: number | undefined;
}

/** What to read from an image, and where to put it. */
export interface ImageReadOptions extends Region {
  /** Memory of exactly the region's size, to fill in place of a new array. */
  readonly into?: Bytes | undefined;
}

/** What to read from a buffer, and where to put it. */
export interface BufferReadOptions {
  /** The first byte. 0 by default. */
  readonly offset?: number | undefined;
  /** How many bytes. By default the size of `into`, or all from `offset` on. */
  readonly size?: number | undefined;
  /** Memory of exactly `size` bytes, to fill in place of a new array. */
  readonly into?: Bytes | undefined;
}

/** A checked {@link Region}, with its size in bytes. */
export interface Box extends Settled<Omit<Region, "bytesPerRow" | "rowsPerImage">> {
  readonly size: number;
}

const REGION_KEYS: readonly string[] = [
  "level",
  "x",
  "y",
  "z",
  "width",
  "height",
  "depth",
  "bytesPerRow",
  "rowsPerImage",
];
const IMAGE_READ_KEYS: readonly string[] = [...REGION_KEYS, "into"];

function wholeBlocks(start: number, length: number, side: number, block: number): boolean {
  return start % block === 0 && (length % block === 0 || start + length === side);
}

/** The box that a plain `region` names. */
export function boxOf(shape: ImageShape, region: Region, subject: object): Box {
  if (shape.samples > 1) {
    throw new UnsupportedError(
      `Cannot copy bytes to or from ${subject}: it is multisampled. Use a shader to draw or fetch`,
    );
  }
  const level = integer(
    "level",
    region.level ?? 0,
    0,
    shape.mipLevels - 1,
  );
  const columns = Math.max(1, shape.width >> level);
  const rows = Math.max(1, shape.height >> level);
  const slices = Math.max(1, shape.depth >> level) * shape.layers;
  const x = integer("x", region.x ?? 0, 0, columns - 1);
  const y = integer("y", region.y ?? 0, 0, rows - 1);
  const z = integer("z", region.z ?? 0, 0, slices - 1);
  const width = integer("width", region.width ?? columns - x, 1, columns - x);
  const height = integer("height", region.height ?? rows - y, 1, rows - y);
  const depth = integer("depth", region.depth ?? slices - z, 1, slices - z);
  const { block } = FORMATS[shape.format];
  if (
    block && !(wholeBlocks(x, width, columns, block[0]) && wholeBlocks(y, height, rows, block[1]))
  ) {
    throw new RangeError(
      `The region must be whole blocks of ${block.join("x")}, or end at the edge of ${subject}`,
    );
  }
  const size = rowBytes(shape.format, width) * rowCount(shape.format, height) * depth;
  return { level, x, y, z, width, height, depth, size };
}

export function sameBox(a: Box, b: Box): boolean {
  return a.level === b.level && a.x === b.x && a.y === b.y && a.z === b.z && a.width === b.width &&
    a.height === b.height && a.depth === b.depth;
}

/** How the rows of a box lie in the user's bytes. */
class Rows {
  /** With all padding, and without that after the last row. */
  readonly most: number;
  readonly least: number;
  readonly #shape: ImageShape;
  readonly #box: Box;
  readonly #length: number;
  readonly #count: number;
  readonly #pitch: number;
  readonly #perImage: number;

  constructor(shape: ImageShape, box: Box, { bytesPerRow, rowsPerImage }: Region) {
    this.#shape = shape;
    this.#box = box;
    const length = this.#length = rowBytes(shape.format, box.width);
    const count = this.#count = rowCount(shape.format, box.height);
    this.#pitch = integer("bytesPerRow", bytesPerRow ?? length, length, 2 ** 31 - 1);
    this.#perImage = integer("rowsPerImage", rowsPerImage ?? count, count, 2 ** 31 - 1);
    this.most = this.#pitch * this.#perImage * box.depth;
    this.least = this.#pitch * (this.#perImage * (box.depth - 1) + count - 1) + length;
  }

  get padded(): boolean {
    return this.most > this.#box.size;
  }

  /** A view of `value`, which must have the right size. */
  view(name: string, value: unknown, subject: object): Uint8Array<ArrayBuffer> {
    const bytes = bytesOf(name, value);
    if (bytes.length >= this.least && bytes.length <= this.most) return bytes;
    const { width, height, depth } = this.#box;
    const texels = describeTexels(width, height, depth, this.#shape.format);
    const rows = this.padded ? `, in rows of ${this.#pitch}` : "";
    throw new RangeError(
      `${name} has ${bytes.length} bytes, but this part of ${subject} has ${this.most}: it is ${texels}${rows}`,
    );
  }

  /** Copies between padded and tight bytes. */
  copy(from: Uint8Array, to: Uint8Array, direction: "pad" | "pack"): void {
    const [length, count] = [this.#length, this.#count];
    for (let row = 0; row < count * this.#box.depth; row++) {
      const padded = (Math.floor(row / count) * this.#perImage + row % count) * this.#pitch;
      const [source, target] = direction === "pad"
        ? [row * length, padded]
        : [padded, row * length];
      to.set(from.subarray(source, source + length), target);
    }
  }
}

/** A read from an image: `fill` puts the box's tight bytes, and `result` is then what the user gets. */
export interface ImageRead {
  readonly box: Box;
  readonly result: Uint8Array<ArrayBuffer>;
  fill(read: (tight: Uint8Array<ArrayBuffer>) => void): Uint8Array<ArrayBuffer>;
}

export function imageRead(
  shape: ImageShape,
  options: ImageReadOptions,
  subject: object,
): ImageRead {
  const given = optionsOf(options, IMAGE_READ_KEYS, "The region");
  const box = boxOf(shape, given, subject);
  const rows = new Rows(shape, box, given);
  const result = given.into === undefined
    ? new Uint8Array(rows.most)
    : rows.view("into", given.into, subject);
  return {
    box,
    result,
    fill(read): Uint8Array<ArrayBuffer> {
      const tight = rows.padded ? new Uint8Array(box.size) : result;
      read(tight);
      if (rows.padded) rows.copy(tight, result, "pad");
      return result;
    },
  };
}

/** {@link imageRead}, for a buffer of `total` bytes. */
export function bufferRead(
  total: number,
  options: BufferReadOptions,
  subject: object,
): [offset: number, into: Uint8Array<ArrayBuffer>] {
  const given = optionsOf(options, ["offset", "size", "into"]);
  const offset = integer("offset", given.offset ?? 0, 0, total);
  const into = given.into === undefined ? undefined : bytesOf("into", given.into);
  const size = integer("size", given.size ?? into?.length ?? total - offset, 0, total - offset);
  if (!into || into.length === size) return [offset, into ?? new Uint8Array(size)];
  throw new RangeError(`into has ${into.length} bytes, but this part of ${subject} has ${size}`);
}

/** The bytes of a write, which must fit into a buffer of `total` bytes at `offset`. */
export function bytesToWrite(
  total: number,
  data: Bytes,
  offset: number,
  subject: object,
): Uint8Array<ArrayBuffer> {
  const bytes = bytesOf("The data", data);
  if (integer("offset", offset, 0, total) + bytes.length <= total) return bytes;
  throw new RangeError(
    `Cannot write ${bytes.length} bytes at offset ${offset}: ${subject} has ${total} bytes`,
  );
}

/** Where a write goes, and its bytes. A depth outside 0 to 1 is clamped by GL and undefined in Vulkan. */
export function imageWrite(
  shape: ImageShape,
  data: Bytes,
  region: Region,
  subject: object,
): [box: Box, bytes: Uint8Array<ArrayBuffer>] {
  const given = optionsOf(region, REGION_KEYS, "The region");
  const box = boxOf(shape, given, subject);
  const rows = new Rows(shape, box, given);
  let bytes = rows.view("The data", data, subject);
  if (rows.padded) rows.copy(bytes, bytes = new Uint8Array(box.size), "pack");
  if (!shape.format.startsWith("depth32float")) return [box, bytes];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0, step = FORMATS[shape.format].bytes; at < bytes.length; at += step) {
    const depth = view.getFloat32(at, true);
    if (!(depth >= 0 && depth <= 1)) {
      throw new RangeError(`Cannot write the depth ${depth} to ${subject}: it must be from 0 to 1`);
    }
  }
  return [box, bytes];
}
