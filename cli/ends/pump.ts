import { setTimeout as delay } from "node:timers/promises";
import type { Progress } from "../progress.ts";
import type { Sink, Source } from "./end.ts";
import type { Renderer } from "./renderer.ts";

/** Keeps frames from coming faster than `fps`. A late one is made up for by one interval at most. */
export class Pace {
  #due: number | undefined;

  async wait(fps: number, signal: AbortSignal): Promise<void> {
    const interval = 1000 / fps;
    // A timer cannot wait longer than this.
    const left = Math.min((this.#due ??= performance.now()) - performance.now(), 2 ** 31 - 1);
    await delay(Math.max(0, left), undefined, { signal });
    this.#due = Math.max(this.#due, performance.now() - interval) + interval;
  }
}

export interface Job {
  readonly source: Source;
  readonly renderer: Renderer;
  readonly sink: Sink;
  /** How many frames there must be. By default, all are moved. */
  readonly frames?: number | undefined;
  /** How the source appears in messages. */
  readonly title: string;
  /** It is disposed with the last frame. */
  readonly progress?: Progress;
}

/** Moves frames from a source to a sink. */
export async function pump(
  { source, renderer, sink, frames, title, progress }: Job,
  signal: AbortSignal,
): Promise<void> {
  try {
    using _ = progress;
    for (let count = 0; count !== frames; count++, progress?.add()) {
      signal.throwIfAborted();
      using shot = await source.next(signal);
      if (!shot && frames) throw new Error(`${title} ended after ${count} of ${frames} frames`);
      if (!shot || !await sink.put(renderer.view(shot), signal)) break;
    }
  } finally {
    await sink.finish?.(signal);
  }
}
