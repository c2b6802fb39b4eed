// What a file is, by its content, and whether it is all there. A codec would read the first of several
// pictures, and skip a damaged PNG chunk, in silence.

import { crc32 } from "node:zlib";

// deno-lint-ignore no-control-regex
const PNG: RegExp = /^\x89PNG\r\n\x1a\n/;
const JPEG: RegExp = /^\xff\xd8\xff/;

// deno-fmt-ignore
const OTHERS: readonly (readonly [name: string, start: RegExp])[] = [
  ["WebP", /^RIFF.{4}WEBP/s], ["GIF", /^GIF8[79]a/], ["AVIF", /^.{4}ftyp(.{4})*avi[fs]/s],
  ["HEIC", /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s], ["TIFF", /^(II\*\0|MM\0\*)/], ["BMP", /^BM.{4}\0{4}/s],
  ["JPEG XL", /^(\xff\n|\0{3}\fJXL )/], ["PNM", /^P[1-7]\s/],
];
const VIDEO: RegExp = /^(.{4}(ftyp|moov|mdat)|.E\xdf\xa3|RIFF.{4}AVI |OggS|FLV|YUV4MPEG2)/s;

const SEVERAL: string =
  "it holds several pictures, one after the other. Give each as a file of its own";

function startOf(file: Uint8Array, from: number = 0): string {
  return String.fromCharCode(...file.subarray(from, from + 40));
}

/** Throws unless `head`, a file's first 40 bytes or more, is that of a PNG or JPEG. */
export function requirePictureStart(head: Uint8Array): void {
  const start = startOf(head);
  if (PNG.test(start) || JPEG.test(start)) return;
  const [other] = OTHERS.find(([, pattern]) => pattern.test(start)) ?? [];
  if (other) {
    throw new Error(
      `it is ${other}, and only PNG and JPEG are read. Convert it: ffmpeg -i FILE -frames:v 1 out.png`,
    );
  }
  if (VIDEO.test(start)) {
    throw new Error(
      "it is a video. Pipe it in as Y4M: ffmpeg -i FILE -f yuv4mpegpipe - | cli.ts filter - OUT",
    );
  }
  throw new Error(start ? "it is not a PNG or JPEG file" : "it is empty");
}

function endOfPng(file: Uint8Array): number {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  for (let at = 8;;) {
    const end = at + 12 > file.length ? Infinity : at + 8 + view.getUint32(at);
    if (end + 4 > file.length) throw new Error("it is cut short");
    const type = startOf(file, at + 4).slice(0, 4);
    if (crc32(file.subarray(at + 4, end)) !== view.getUint32(end)) {
      throw new Error(`its ${/^[a-z]+$/i.test(type) ? `${type} chunk` : "data"} is damaged`);
    }
    at = end + 4;
    if (type === "IEND") return at;
  }
}

const END_OF_IMAGE: number = 0xD9;
/** Markers below this, and those from RST0 to SOI, have no length. */
const FIRST_SEGMENT: number = 0xC0;

/** Where what follows the picture begins. A phone's further pictures, such as a depth map, are part of it. */
function endOfJpeg(file: Uint8Array): number {
  let multiPicture = false;
  for (
    let at = file.indexOf(0xFF, 2);
    at >= 0 && at + 1 < file.length;
    at = file.indexOf(0xFF, at + 1)
  ) {
    const marker = file[at + 1]!;
    if (marker === END_OF_IMAGE) return multiPicture ? file.length : at + 2;
    if (marker < FIRST_SEGMENT || marker === 0xFF || (marker >= 0xD0 && marker < END_OF_IMAGE)) {
      continue;
    }
    multiPicture ||= /^(MPF|http:\/\/ns\.adobe\.com\/xap\/1\.0\/)\0/.test(startOf(file, at + 4));
    at += 1 + (file[at + 2]! << 8 | file[at + 3]!);
  }
  // Some writers leave the last marker out. The codec tells whether pixels are missing.
  return file.length;
}

export function requireOnePicture(file: Uint8Array): void {
  requirePictureStart(file);
  const rest = startOf(file, PNG.test(startOf(file)) ? endOfPng(file) : endOfJpeg(file));
  if (PNG.test(rest) || JPEG.test(rest)) throw new Error(SEVERAL);
}
