// PNG files, with errors that name the file.
import { dirname } from "node:path";
import { messageOf, show } from "../src/base/errors.ts";
import { decodePng, type Picture } from "./png.ts";

export type { Picture };

/** Deno's messages end in the call and the path, which the caller gives in its own words. */
function reason(error: unknown): string {
  return messageOf(error).replace(/ \(os error \d+\)[^]*/, "");
}

export async function readPicture(path: string): Promise<Picture> {
  try {
    return decodePng(await Deno.readFile(path));
  } catch (error) {
    throw new Error(`Cannot read ${show(path)}: ${reason(error)}`);
  }
}

/** Throws unless `path` can name a PNG file in a directory that exists. */
export function checkOutput(path: string): void {
  try {
    if (!path || path.endsWith("/")) throw new Error("it is not the name of a file");
    if (/\.(jpe?g|gif|webp|bmp|tiff?|avif|exr)$/i.test(path)) {
      throw new Error("only PNG is written. End the name in .png");
    }
    Deno.statSync(dirname(path));
  } catch (error) {
    throw new Error(`Cannot write ${show(path)}: ${reason(error)}`);
  }
}

export async function writePicture(
  path: string,
  { width, height, pixels }: Picture,
): Promise<void> {
  // Loaded here, so that the other commands run without npm.
  const { encode } = await import("npm:fast-png@8.0.0");
  const file = encode({ width, height, data: pixels, channels: 4, depth: 8 });
  try {
    await Deno.writeFile(path, file);
  } catch (error) {
    throw new Error(`Cannot write ${show(path)}: ${reason(error)}`);
  }
}
