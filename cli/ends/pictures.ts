// Picture files as a source and as a sink.
import type { Picture } from "../../media/pictures.ts";
import { aboutFile, outputKind } from "../../media/pictures/files.ts";
import type { GLContext } from "../../mod.ts";
import { show } from "../../src/base/errors.ts";
import { pictures } from "../packages.ts";
import type { Sink, Source } from "./end.ts";
import { Scratch } from "./renderer.ts";

/** Pictures stay decoded up to this many bytes. The rest are read again when their turn comes. */
const CACHE_SIZE: number = 2 ** 29;
/** The most pictures that are encoded at once, each on a thread. */
const MOST_AT_ONCE: number = 8;

/** Gives a picture each time that it is called. */
export type Slide = () => Promise<Picture> | Picture;

/** Reads every file, so that a bad one is reported before any frame is sent. */
export async function slidesOf(paths: readonly string[]): Promise<Slide[]> {
  const { readPicture } = await pictures();
  const slides = new Map<string, Slide>();
  let size = 0;
  for (const path of new Set(paths)) {
    const picture = await readPicture(path);
    // A pipe cannot be read again.
    const keep = (size += picture.data.length) <= CACHE_SIZE || !slides.size ||
      !Deno.statSync(path).isFile;
    slides.set(path, keep ? kept(picture) : readPicture.bind(undefined, path));
  }
  return paths.map((path) => slides.get(path)!);
}

function kept(picture: Picture): Slide {
  return () => picture;
}

export function slideSource(
  gl: GLContext,
  slides: readonly Slide[],
  loop: boolean = false,
): Source {
  const scratch = new Scratch(gl);
  let count = 0;
  return {
    total: loop ? undefined : slides.length,
    async next() {
      if (!loop && count === slides.length) return null;
      const picture = await slides[count++ % slides.length]!();
      const texture = scratch.sized(picture);
      texture.write(picture.data);
      return { texture, [Symbol.dispose](): void {} };
    },
    [Symbol.dispose](): void {},
  };
}

function numbered(path: string, count: number, frames: number): string {
  const digits = Math.max(4, String(frames - 1).length);
  return path.replace(/(\.(?:png|jpe?g))?$/i, `-${String(count).padStart(digits, "0")}$1`);
}

/** Writes one frame to `path`, and several to numbered files. `frames` is how many, if that is stated. */
export async function pictureSink(path: string, frames: number | undefined): Promise<Sink> {
  // A sender may send its frames only once, so a wrong name is reported before joining it.
  await aboutFile(`write ${show(path)}`, () => outputKind(path));
  const { writePicture } = await pictures();
  const writing: Promise<void>[] = [];
  const names: string[] = [];
  /** The first frame, until it is known whether a second follows. */
  let first: Picture | undefined;
  let count = 0;
  const write = (name: string, picture: Picture): void => {
    names[names.length ? 1 : 0] = show(name);
    writing.push(writePicture(name, picture));
    writing.at(-1)!.catch(() => {});
  };
  return {
    async put(view) {
      const picture: Picture = {
        width: view.width,
        height: view.height,
        format: "rgba8unorm",
        data: view.result().read(),
      };
      if (first) write(numbered(path, 0, 1), first);
      first = !count && (frames ?? 1) === 1 ? picture : undefined;
      if (!first) write(numbered(path, count, frames ?? 1), picture);
      count++;
      while (writing.length > Math.min(navigator.hardwareConcurrency, MOST_AT_ONCE)) {
        await writing.shift();
      }
      return true;
    },
    async finish() {
      if (first) write(path, first);
      await Promise.allSettled(writing);
      await Promise.all(writing);
      if (count) console.error(`Wrote ${names.join(" to ")}`);
    },
    [Symbol.dispose](): void {},
  };
}
