// The parts of images and buffers that reads and writes name.
import { type Bytes, bytesOf, exactBytes, integer, record } from "./arguments.ts";
import type { ImageShape } from "./descriptors.ts";
import { UnsupportedError } from "./errors.ts";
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

export function boxOf(shape: ImageShape, region: Region, subject: object): Box {
  if (shape.samples > 1) {
    throw new UnsupportedError(
      `Cannot copy bytes to or from ${subject}: it is multisampled. Use a shader to draw or fetch`,
    );
  }
  const level = integer("level", record("The region", region).level ?? 0, 0, shape.mipLevels - 1);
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

/** The range that a read takes from a buffer of `total` bytes. */
export function readRange(
  total: number,
  options: BufferReadOptions,
): [offset: number, size: number] {
  const offset = integer("offset", record("The options", options).offset ?? 0, 0, total);
  const size = options.size ??
    (options.into === undefined ? total - offset : bytesOf("into", options.into).length);
  return [offset, integer("size", size, 0, total - offset)];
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

/** The bytes of a write to `box`. A depth outside 0 to 1 is clamped by GL and undefined in Vulkan. */
export function texelsToWrite(
  shape: ImageShape,
  box: Box,
  data: Bytes,
  subject: object,
): Uint8Array<ArrayBuffer> {
  const bytes = exactBytes("The data", data, box.size, subject);
  if (!shape.format.startsWith("depth32float")) return bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0, step = FORMATS[shape.format].bytes; at < bytes.length; at += step) {
    const depth = view.getFloat32(at, true);
    if (!(depth >= 0 && depth <= 1)) {
      throw new RangeError(`Cannot write the depth ${depth} to ${subject}: it must be from 0 to 1`);
    }
  }
  return bytes;
}
