/**
 * Reads and writes PNG and JPEG files, with the npm package `sharp`. Beside the right to the files,
 * that needs `--allow-ffi` and `--allow-env`.
 *
 * ```ts
 * import { readPicture, writePicture } from "./pictures.ts";
 *
 * const path = `${await Deno.makeTempDir()}/red.png`;
 * const data = Uint8Array.of(255, 0, 0, 255);
 * await writePicture(path, { width: 1, height: 1, format: "rgba8unorm", data });
 * console.log(await readPicture(path));
 * ```
 *
 * @module
 */
import { fileURLToPath } from "node:url";
import sharp from "npm:sharp@0.35.6";
import { bytesOf, integer, keyOf, record, text } from "../src/base/arguments.ts";
import { messageOf, show } from "../src/base/errors.ts";
import type { Bytes, Format } from "../mod.ts";
import { aboutFile, outputKind, writeWhole } from "./pictures/files.ts";
import { requireOnePicture } from "./pictures/structure.ts";

/** A picture's pixels, which `createImage` takes as a description too. */
export interface Picture {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Whatever the file had. */
  readonly format: "rgba8unorm";
  /** Tightly packed, top row first. Alpha is not premultiplied. */
  readonly data: Uint8Array<ArrayBuffer>;
}

/** The longest side, which is that of most GPUs' textures. */
const MAX_SIDE: number = 16384;
/** What the codec's threads and rows take beside a picture. */
const WORKING_MEMORY: number = 2 ** 27;
const JPEG_QUALITY: number = 92;

/** What libjpeg warns of in cameras' files whose pixels are whole. */
const HARMLESS: RegExp =
  /extraneous bytes|Invalid SOS parameters|unknown JFIF revision|Unknown Adobe color/i;

/** The formats that can be written, each with its bytes in a pixel. */
const CHANNELS = {
  "rgba8unorm": 4,
  "rgba8unorm-srgb": 4,
  "bgra8unorm": 4,
  "bgra8unorm-srgb": 4,
  "r8unorm": 1,
} as const;

/** Throws where the codec, which cannot report that, would run out of memory. */
function requireMemory(bytes: number, what: string): void {
  try {
    // Untouched, this costs nothing, and a transfer to no bytes frees it at once.
    new ArrayBuffer(bytes + WORKING_MEMORY).transfer(0);
  } catch {
    throw new Error(
      `its ${what} pixels need ${Math.ceil(bytes / 2 ** 20)} MiB, which this process cannot get`,
    );
  }
}

async function decode(file: Uint8Array, failOn: "warning" | "error"): Promise<Picture> {
  const image = sharp(file, { failOn, limitInputPixels: false, autoOrient: true });
  const { autoOrient: { width, height }, depth, space, isProgressive, orientation = 1 } =
    await image.metadata();
  if (Math.max(width, height) > MAX_SIDE) {
    throw new Error(`it is ${width}x${height}, and a side must be from 1 to ${MAX_SIDE}`);
  }
  const deep = depth === "ushort";
  const copies = 1 + (deep ? 0.5 : 0) + (isProgressive ? 2 : 0) + (orientation > 1 ? 1 : 0);
  requireMemory(width * height * (deep ? 8 : 4) * copies, `${width}x${height}`);
  // Only inks have no meaning without their profile.
  const pixels = await sharp(file, {
    failOn,
    limitInputPixels: false,
    autoOrient: true,
    ignoreIcc: space !== "cmyk",
  })
    .toColourspace(deep ? "rgb16" : "srgb").ensureAlpha().raw({ depth: deep ? "ushort" : "uchar" })
    .toBuffer();
  let data = new Uint8Array(pixels.buffer as ArrayBuffer, pixels.byteOffset, pixels.length);
  if (deep) {
    const samples = new Uint16Array(pixels.buffer, pixels.byteOffset, pixels.length / 2);
    data = new Uint8Array(samples.length);
    for (let at = 0; at < data.length; at++) data[at] = Math.round(samples[at]! / 257);
  }
  return { width, height, format: "rgba8unorm", data };
}

/**
 * Reads a PNG or JPEG file, or its bytes, whatever it is called. It comes upright, by its Exif
 * orientation. A side may have 16,384 pixels.
 */
export async function readPicture(source: string | URL | Bytes): Promise<Picture> {
  const named = typeof source === "string" || source instanceof URL;
  const given = named ? undefined : bytesOf("The picture", source);
  return await aboutFile(`read ${named ? show(String(source)) : "the picture"}`, async () => {
    const file = given ?? await Deno.readFile(source as string);
    requireOnePicture(file);
    return await decode(file, "warning").catch((error: unknown) => {
      if (HARMLESS.test(messageOf(error))) return decode(file, "error");
      throw error;
    });
  });
}

/**
 * Writes a JPEG file if `path` ends in `.jpg` or `.jpeg`, and a PNG file if it ends in `.png` or has
 * no extension. It appears whole or not at all. JPEG has no alpha, so that is left out.
 */
export async function writePicture(
  path: string | URL,
  picture: {
    readonly width: number;
    readonly height: number;
    readonly format: Format;
    readonly data: Bytes;
  },
): Promise<void> {
  const name = path instanceof URL ? fileURLToPath(path) : text("The path", path);
  const { width, height, format, data } = record("The picture", picture);
  const channels = CHANNELS[keyOf("format", format, CHANNELS)];
  const size = integer("width", width, 1, MAX_SIDE) * integer("height", height, 1, MAX_SIDE) *
    channels;
  const given = bytesOf("data", data);
  if (given.length !== size) {
    throw new RangeError(
      `data has ${given.length} bytes, but ${width}x${height} ${format} has ${size}`,
    );
  }
  await aboutFile(`write ${show(name)}`, async () => {
    const kind = outputKind(name);
    requireMemory(size * 2, `${width}x${height}`);
    // The codec reads on another thread, while the caller may change or free its memory.
    const pixels = new Uint8Array(given);
    if (format.startsWith("bgra")) {
      for (let at = 0; at < size; at += 4) {
        [pixels[at], pixels[at + 2]] = [given[at + 2]!, given[at]!];
      }
    }
    const image = sharp(pixels, { raw: { width, height, channels }, limitInputPixels: false });
    if (channels === 1) image.toColourspace("b-w");
    if (kind === "png") image.png();
    else image.removeAlpha().jpeg({ quality: JPEG_QUALITY, optimiseCoding: false });
    await writeWhole(name, await image.toBuffer());
  });
}
