import { setTimeout as delay } from "node:timers/promises";
import { FrameSender } from "../mod.ts";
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
import { type Picture, readPicture } from "./pictures.ts";

/** Pictures stay decoded up to this many bytes. The rest are read again when their turn comes. */
const CACHE_SIZE: number = 2 ** 29;

/** Reads every file, so that a bad one is reported before any frame is sent. */
async function preload(paths: readonly string[]): Promise<Map<string, Picture>> {
  const cache = new Map<string, Picture>();
  let size = 0;
  for (const path of new Set(paths)) {
    const picture = await readPicture(path);
    if ((size += picture.pixels.length) <= CACHE_SIZE || !cache.size) cache.set(path, picture);
  }
  return cache;
}

export const send: Command = {
  summary: "Sends PNG files as a stream of rgba8unorm frames",
  operands: ["NAME", "FILE.png..."],
  flags: {
    fps: ["Frames a second; 30 by default", "N"],
    loop: ["Repeat until stopped. Without it, wait for a receiver and send once"],
    ...DRIVER_FLAGS,
  },
  async run(invocation): Promise<number> {
    const { operands: [, ...paths], flags: { loop } } = invocation;
    const name = nameOperand(invocation);
    const interval = 1000 / (positive(invocation, "fps", 10_000) ?? 30);
    const options = await gpuOptions(invocation);
    const cache = await preload(paths);
    const { width, height } = cache.get(paths[0])!;

    using gpu = await openGpu(options);
    return await untilStopped(async (signal) => {
      using sender = FrameSender.open(gpu, name, { width, height, format: "rgba8unorm" });
      console.error(
        loop ? `Sending ${show(name)} until stopped` : `Waiting for a receiver of ${show(name)}`,
      );
      if (!loop) await sender.waitForReceivers(1, { signal });
      let due = performance.now();
      for (let index = 0; loop || index < paths.length; index++) {
        const path = paths[index % paths.length];
        const picture = cache.get(path) ?? await readPicture(path);
        // A timer cannot wait longer than this.
        await delay(Math.min(Math.max(0, due - performance.now()), 2 ** 31 - 1), undefined, {
          signal,
        });
        due = Math.max(due, performance.now() - interval) + interval;
        sender.resize(picture);
        await sender.send((texture) => texture.write(picture.pixels), { signal });
      }
      console.error(`Sent ${paths.length} frame${paths.length > 1 ? "s" : ""}`);
    });
  },
};
