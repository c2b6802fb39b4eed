// Y4M video in a file or a pipe. One frame is read or written while the GPU works on another.
import { aboutFile } from "../../media/pictures/files.ts";
import type { GLContext, Texture } from "../../mod.ts";
import { show } from "../../src/base/errors.ts";
import { PlaneTextures } from "../../src/gl/memory/plane_textures.ts";
import { drawAsPlanes } from "../../src/gl/shader/conversion.ts";
import type { Raster } from "../../src/image/fourcc.ts";
import { type Input, pipedOutput, unlessStopped, writeAll } from "./bytes.ts";
import type { Sink, Source } from "./end.ts";
import { Scratch } from "./renderer.ts";
import { frameSize, headerText, parseHeader, usualHeader, type Y4mHeader } from "./y4m_header.ts";

const MARK: string = "FRAME\n";
const LONGEST_LINE: number = 1024;
const NEWLINE: number = 10;

/** The next line with its end, which it lacks if the input ends or the line is too long. */
async function lineOf(input: Input, shortest: number): Promise<string> {
  let length = shortest;
  // Looking further ahead would wait for more than a live source has sent.
  let bytes = await input.peek(length);
  while (bytes.length === length && bytes.at(-1) !== NEWLINE && length < LONGEST_LINE) {
    bytes = await input.peek(++length);
  }
  await input.fill(new Uint8Array(bytes.length));
  return String.fromCharCode(...bytes);
}

/** Calls `each` with every plane's texture and its part of `bytes`. */
function eachPlane(
  { textures }: PlaneTextures,
  bytes: Uint8Array<ArrayBuffer>,
  each: (texture: Texture, part: Uint8Array<ArrayBuffer>) => unknown,
): void {
  let at = 0;
  for (const texture of textures) {
    each(texture, bytes.subarray(at, at += texture.width * texture.height));
  }
}

/** Takes over `input`. */
export async function y4mSource(
  gl: GLContext,
  input: Input,
  colorSpace: Raster["colorSpace"],
): Promise<Source> {
  const action = `read ${input.title}`;
  const line = await lineOf(input, 1);
  const header = await aboutFile(action, () => {
    if (line.endsWith("\n")) return parseHeader(line, colorSpace);
    throw new Error(`its header is cut short, or longer than ${LONGEST_LINE} bytes`);
  });
  const planes = new PlaneTextures(gl, header);
  const texture = new Scratch(gl).sized(header);
  const bytes = new Uint8Array(frameSize(header));
  let count = 0;
  const read = (): Promise<boolean> => {
    const reading = aboutFile(action, async () => {
      const mark = await lineOf(input, MARK.length);
      if (!mark && count) return false;
      if (!mark) throw new Error("it has no frames");
      count++;
      if (!/^FRAME\s/.test(mark) && !MARK.startsWith(mark)) {
        throw new Error(`frame ${count} does not start with FRAME`);
      }
      const got = await input.fill(bytes);
      if (got === bytes.length) return true;
      throw new Error(`frame ${count} is cut short, at ${got} of its ${bytes.length} bytes`);
    });
    // A failure is reported when its frame is asked for.
    reading.catch(() => {});
    return reading;
  };
  let coming = read();
  return {
    fps: header.fps,
    total: input.stat && Math.ceil((input.stat.size - line.length) / (MARK.length + bytes.length)),
    y4m: header,
    async next(signal) {
      if (!await unlessStopped(coming, signal)) return null;
      eachPlane(planes, bytes, (plane, part) => plane.write(part));
      coming = read();
      planes.drawTo(texture);
      return { texture, [Symbol.dispose](): void {} };
    },
    [Symbol.dispose]: () => input[Symbol.dispose](),
  };
}

export interface Y4mOutput {
  /** `-` for standard output. */
  readonly path: string;
  readonly colorSpace: Raster["colorSpace"];
  /** What is known of the video once its first frame has come. */
  like(): { readonly fps: number; readonly y4m?: Y4mHeader | undefined };
}

export function y4mSink(gl: GLContext, { path, colorSpace, like }: Y4mOutput): Sink {
  const action = `write ${path === "-" ? "standard output" : show(path)}`;
  const stack = new DisposableStack();
  const stdout = path === "-" ? pipedOutput("Y4M frames") : undefined;
  let video: {
    header: Y4mHeader;
    planes: PlaneTextures;
    bytes: Uint8Array<ArrayBuffer>;
    file: Pick<Deno.FsFile, "write">;
  };
  let writing = Promise.resolve(true);
  const write = (bytes: Uint8Array): void => {
    writing = aboutFile(action, () => writeAll(video.file, bytes));
    writing.catch(() => {});
  };
  return {
    async put(view, signal) {
      const { width, height } = view;
      if (!video) {
        const { fps, y4m: header = usualHeader(width, height, colorSpace) } = like();
        const bytes = new Uint8Array(MARK.length + frameSize(header));
        new TextEncoder().encodeInto(MARK, bytes);
        const options = { write: true, create: true, truncate: true };
        const file = stdout ??
          stack.use(await unlessStopped(aboutFile(action, () => Deno.open(path, options)), signal));
        video = { header, planes: new PlaneTextures(gl, header), bytes, file };
        write(new TextEncoder().encode(headerText(header, fps)));
      }
      const { header, planes, bytes } = video;
      if (width !== header.width || height !== header.height) {
        throw new Error(
          `The frames changed from ${header.width}x${header.height} to ${width}x${height}, which Y4M cannot show`,
        );
      }
      drawAsPlanes(gl, header, view.result(), planes.textures);
      if (!await unlessStopped(writing, signal)) return false;
      eachPlane(planes, bytes.subarray(MARK.length), (plane, into) => plane.read({ into }));
      write(bytes);
      return true;
    },
    // A file ends in a whole frame, but nobody waits for a pipe that may never be read.
    finish: async (signal) => void await (stdout ? unlessStopped(writing, signal) : writing),
    [Symbol.dispose]: () => stack.dispose(),
  };
}
