import { type Format, type Frame, FrameReceiver, type Gpu } from "../mod.ts";
import { show } from "../src/base/errors.ts";
import {
  type Command,
  DRIVER_FLAGS,
  gpuOptions,
  nameOperand,
  positive,
  untilStopped,
} from "./command.ts";
import { openGpu } from "./drivers.ts";
import { Progress } from "./progress.ts";
import { checkOutput, writePicture } from "./pictures.ts";

/** For each 8-bit format, ffmpeg's name and the byte that each of R, G, B and A comes from. */
const EIGHT_BIT: Readonly<
  Partial<Record<Format, { ffmpeg: string; channels: readonly number[] }>>
> = {
  "rgba8unorm": { ffmpeg: "rgba", channels: [0, 1, 2, 3] },
  "rgba8unorm-srgb": { ffmpeg: "rgba", channels: [0, 1, 2, 3] },
  "bgra8unorm": { ffmpeg: "bgra", channels: [2, 1, 0, 3] },
  "r8unorm": { ffmpeg: "gray", channels: [0, 0, 0] },
};

/** Takes the bytes of a frame. Returns false if nobody wants more. */
type Sink = (frame: Frame, bytes: Uint8Array<ArrayBuffer>, count: number) => Promise<boolean>;

function fileName(path: string, frames: number, count: number): string {
  if (frames === 1) return path;
  const digits = Math.max(4, String(frames - 1).length);
  return path.replace(/(\.png)?$/i, `-${String(count).padStart(digits, "0")}$1`);
}

function pngSink(path: string, frames: number): Sink {
  // A sender may send its frames only once, so a mistyped directory is reported before joining.
  checkOutput(path);
  return async ({ width, height, format }, bytes, count) => {
    const channels = EIGHT_BIT[format]?.channels;
    if (!channels) {
      throw new Error(`Cannot save ${format} frames as PNG. Give - as OUT.png to get their bytes`);
    }
    const step = bytes.length / (width * height);
    const pixels = new Uint8Array(width * height * 4).fill(255);
    channels.forEach((from, to) => {
      for (; from < bytes.length; from += step, to += 4) pixels[to] = bytes[from];
    });
    await writePicture(fileName(path, frames, count), { width, height, pixels });
    return true;
  };
}

function rawSink(): Sink {
  if (Deno.stdout.isTerminal()) {
    throw new Error("Raw frames do not belong on a terminal. Pipe them to a program");
  }
  let first: string | undefined;
  return async ({ width, height, format }, bytes) => {
    const size = `${width}x${height}`;
    if (!first) {
      const known = EIGHT_BIT[format];
      console.error(
        known
          ? `To read these: ffmpeg -f rawvideo -pixel_format ${known.ffmpeg} -video_size ${size} -i -`
          : `The frames are ${size} ${format}`,
      );
    }
    if (size !== (first ??= size)) {
      throw new Error(`The frames changed from ${first} to ${size}, which raw video cannot show`);
    }
    try {
      for (let at = 0; at < bytes.length;) at += await Deno.stdout.write(bytes.subarray(at));
      return true;
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) return false;
      throw error;
    }
  };
}

async function join(
  gpu: Gpu,
  name: string,
  lossless: boolean,
  seconds: number,
  stop: AbortSignal,
): Promise<FrameReceiver> {
  if (!FrameReceiver.list().some((stream) => stream.name === name)) {
    console.error(`Waiting for ${show(name)}`);
  }
  const late = AbortSignal.timeout(seconds * 1000);
  try {
    return await FrameReceiver.connect(gpu, name, {
      lossless,
      wait: true,
      signal: AbortSignal.any([stop, late]),
    });
  } catch (error) {
    if (error !== late.reason) throw error;
    throw new Error(
      `No sender of ${show(name)} answered within ${seconds} s. "list" shows the streams`,
    );
  }
}

export const capture: Command = {
  summary: "Saves frames of a stream as PNG. If OUT.png is -, writes them raw to standard output",
  operands: ["NAME", "OUT.png"],
  flags: {
    frames: ["How many: 1 by default, or all for -. Several are named OUT-0000.png and so on", "N"],
    latest: ["Skip frames when behind. Without it, the sender waits"],
    timeout: ["How long to wait for the stream; 10 by default", "SECONDS"],
    ...DRIVER_FLAGS,
  },
  async run(invocation): Promise<number> {
    const { operands: [, path], flags: { latest } } = invocation;
    const name = nameOperand(invocation);
    const frames = positive(invocation, "frames", 1e9, true) ?? (path === "-" ? undefined : 1);
    const seconds = positive(invocation, "timeout", 86_400) ?? 10;
    const sink = path === "-" ? rawSink() : pngSink(path, frames!);

    using gpu = await openGpu(await gpuOptions(invocation));
    return await untilStopped(async (signal) => {
      using receiver = await join(gpu, name, !latest, seconds, signal);
      let count = 0;
      {
        using progress = new Progress("Frames captured", frames);
        for (; count !== frames; count++, progress.add()) {
          using frame = await receiver.receive({ signal });
          if (!frame && frames) {
            throw new Error(`${show(name)} ended after ${count} of ${frames} frames`);
          }
          if (!frame || !await sink(frame, frame.read(), count)) break;
        }
      }
      if (path === "-") return;
      const files = new Set([0, count - 1].map((each) => show(fileName(path, count, each))));
      console.error(`Wrote ${[...files].join(" to ")}`);
    });
  },
};
