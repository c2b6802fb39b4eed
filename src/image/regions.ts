// The parts of images and buffers that reads and writes name.
import { type Bytes, bytesOf, integer } from "../base/arguments.ts";
import { describeTexels, type ImageShape } from "./descriptors.ts";
import { UnsupportedError } from "../base/errors.ts";
import { optionsOf } from "../base/fields.ts";
import { FORMATS } from "./formats.ts";

/**
 * A box within one mip level; by default all of level 0. Its bytes are tightly packed: texels, then
 * rows, then slices or layers.
 */
export interface Region {
  /** The mip level. */
  readonly level?: number;
  /** The first column. */
  readonly x?: number;
  /** The first row. */
  readonly y?: number;
  /** The first slice, layer or cube face. */
  readonly z?: number;
  /** The number of columns. */
  readonly width?: number;
  /** The number of rows. */
  readonly height?: number;
  /** The number of slices, layers or cube faces. */
  readonly depth?: number;
}

/** What to read from an image, and where to put it. */
export interface ImageReadOptions extends Region {
  /** Memory of exactly the region's size, to fill in place of a new array. */
  readonly into?: Bytes;
}

/** What to read from a buffer, and where to put it. */
export interface BufferReadOptions {
  /** The first byte. 0 by default. */
  readonly offset?: number;
  /** How many bytes. By default the size of `into`, or all from `offset` on. */
  readonly size?: number;
  /** Memory of exactly `size` bytes, to fill in place of a new array. */
  readonly into?: Bytes;
}

/** A checked {@link Region}, with its size in bytes. */
export interface Box extends Required<Region> {
  readonly size: number;
}

const REGION_KEYS: readonly string[] = ["level", "x", "y", "z", "width", "height", "depth"];
const IMAGE_READ_KEYS: readonly string[] = [...REGION_KEYS, "into"];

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
  const size = width * height * depth * FORMATS[shape.format].bytes;
  return { level, x, y, z, width, height, depth, size };
}

export function sameBox(a: Box, b: Box): boolean {
  return a.level === b.level && a.x === b.x && a.y === b.y && a.z === b.z && a.width === b.width &&
    a.height === b.height && a.depth === b.depth;
}

/** A view of `value`, which must be as large as `box`. */
function bytesOfBox(
  name: string,
  value: unknown,
  shape: ImageShape,
  box: Box,
  subject: object,
): Uint8Array<ArrayBuffer> {
  const bytes = bytesOf(name, value);
  if (bytes.length === box.size) return bytes;
  const texels = describeTexels(box.width, box.height, box.depth, shape.format);
  throw new RangeError(
    `${name} has ${bytes.length} bytes, but this part of ${subject} has ${box.size}: it is ${texels}`,
  );
}

/** What a read takes from an image, and where that goes: the caller's array, or a new one. */
export function imageRead(
  shape: ImageShape,
  options: ImageReadOptions,
  subject: object,
): [box: Box, into: Uint8Array<ArrayBuffer>] {
  const given = optionsOf(options, IMAGE_READ_KEYS, "The region");
  const box = boxOf(shape, given, subject);
  const { into } = given;
  return [
    box,
    into === undefined ? new Uint8Array(box.size) : bytesOfBox("into", into, shape, box, subject),
  ];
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
  const box = boxOf(shape, optionsOf(region, REGION_KEYS, "The region"), subject);
  const bytes = bytesOfBox("The data", data, shape, box, subject);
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
