// Files and pipes, read and written in exact amounts.
import { aboutFile } from "../../media/pictures/files.ts";
import { show } from "../../src/base/errors.ts";

/** `work`, unless `signal` is aborted first. A read or write of a pipe cannot be called off. */
export function unlessStopped<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

export class Input {
  /** How it appears in messages. */
  readonly title: string;
  /** Of a regular file. */
  readonly stat: Deno.FileInfo | undefined;
  readonly #file: Pick<Deno.FsFile, "read" | "close">;
  /** What has been looked at, but not taken. */
  #ahead: Uint8Array = new Uint8Array();

  private constructor(
    title: string,
    file: Pick<Deno.FsFile, "read" | "close">,
    stat?: Deno.FileInfo,
  ) {
    this.title = title;
    this.#file = file;
    this.stat = stat?.isFile ? stat : undefined;
  }

  /** Opens a file, or for `-` standard input. */
  static async open(path: string): Promise<Input> {
    if (path !== "-") {
      const file = await aboutFile(`read ${show(path)}`, () => Deno.open(path));
      return new Input(show(path), file, await file.stat());
    }
    if (Deno.stdin.isTerminal()) {
      throw new Error(
        "Standard input is a terminal. Pipe video in: ffmpeg -i FILE -f yuv4mpegpipe - | ...",
      );
    }
    return new Input("standard input", Deno.stdin);
  }

  /** The next `count` bytes, or fewer at the end, which stay to be read. */
  async peek(count: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(Math.max(count, this.#ahead.length));
    const length = await this.fill(bytes);
    return (this.#ahead = bytes.subarray(0, length)).subarray(0, count);
  }

  /** Fills `bytes`, unless the end comes first, and returns how many it got. */
  async fill(bytes: Uint8Array): Promise<number> {
    let at = Math.min(bytes.length, this.#ahead.length);
    bytes.set(this.#ahead.subarray(0, at));
    this.#ahead = this.#ahead.subarray(at);
    for (let got; at < bytes.length && (got = await this.#file.read(bytes.subarray(at)));) {
      at += got;
    }
    return at;
  }

  /** All that is left, which may be `most` bytes. */
  async rest(most: number): Promise<Uint8Array> {
    for (let size = (this.stat?.size ?? 2 ** 20) + 1;; size *= 2) {
      const bytes = await this.peek(Math.min(size, most + 1));
      if (bytes.length > most) throw new Error(`it has more than ${most} bytes`);
      if (bytes.length < size) return bytes;
    }
  }

  [Symbol.dispose](): void {
    if (this.#file !== Deno.stdin) this.#file.close();
  }
}

/** Writes all of `bytes`. Returns false if it is a pipe whose reader has gone. */
export async function writeAll(
  file: Pick<Deno.FsFile, "write">,
  bytes: Uint8Array,
): Promise<boolean> {
  try {
    for (let at = 0; at < bytes.length;) at += await file.write(bytes.subarray(at));
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) return false;
    throw error;
  }
}

export function pipedOutput(what: string): typeof Deno.stdout {
  if (!Deno.stdout.isTerminal()) return Deno.stdout;
  throw new Error(`${what} do not belong on a terminal. Pipe them to a program`);
}
