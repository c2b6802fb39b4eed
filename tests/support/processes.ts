// Other processes, and the directory in which they meet.
import assert from "node:assert/strict";
import { gcc, namesIn, ROOT, tempDir } from "./system.ts";

/** Only a hang takes this long. */
const HANG = 120_000;

export const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));

/** Waits until `condition` holds. */
export async function eventually(condition) {
  for (const start = Date.now(); !condition(); await sleep(2)) {
    assert(Date.now() - start < HANG, `This never came true: ${condition}`);
  }
}

/** Whether `promise` is still pending after the event loop has had some turns. */
export async function isPending(promise) {
  let pending = true;
  promise.then(() => pending = false, () => pending = false);
  await sleep(30);
  return pending;
}

/** Starts a program, for `await using`, which kills it if it still runs. */
export function start(command, args, options = {}) {
  const child = new Deno.Command(command, {
    args,
    cwd: ROOT,
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
    env: { NO_COLOR: "1", ...options.env },
  }).spawn();
  const output = { stdout: "", stderr: "" };
  const gather = async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) output[name] += text;
  };
  let running = true;
  const kill = (signal) => {
    try {
      if (running) child.kill(signal);
    } catch {
      // It has just ended by itself.
    }
  };
  const timer = setTimeout(() => kill("SIGKILL"), HANG);
  const ended = Promise.all([child.status, gather("stdout"), gather("stderr")]).then(
    ([{ code }]) => {
      running = false;
      clearTimeout(timer);
      return { code, ...output };
    },
  );
  return {
    pid: child.pid,
    ended,
    kill,
    /** The match of `pattern` in its output, once there is one. */
    async says(pattern) {
      const match = () => pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
      await eventually(() => match() || !running);
      assert(match(), `It ended without ${pattern}:\n${output.stdout}${output.stderr}`);
      return match();
    },
    async [Symbol.asyncDispose]() {
      kill("SIGKILL");
      await ended;
    },
  };
}

export const startDeno = (args, options) => start(Deno.execPath(), ["run", "-A", ...args], options);

/** Starts actor.ts. */
export const actor = (settings) => startDeno(["tests/stream/actor.ts", JSON.stringify(settings)]);

/** The indices that a receiving actor printed. */
export const indicesIn = (stdout) => stdout.match(/^\d+$/gm)?.map(Number) ?? [];

/** Compiles `tests/NAME.c`, for `using`. */
export async function compile(name, ...libraries) {
  const dir = tempDir();
  await gcc([`tests/${name}.c`, "-o", `${dir.path}/program`, ...libraries]);
  return { ...dir, path: `${dir.path}/program` };
}

/** Gives this process and its children a stream directory of their own, for `using`. */
export function ownStreams(subdirectory = "") {
  const dir = tempDir();
  const before = Deno.env.get("XDG_RUNTIME_DIR");
  const runtime = dir.path + subdirectory;
  Deno.mkdirSync(runtime, { recursive: true });
  Deno.env.set("XDG_RUNTIME_DIR", runtime);
  const path = `${runtime}/gpu_interop`;
  return {
    runtime,
    path,
    files: () => namesIn(path),
    [Symbol.dispose]() {
      if (before === undefined) Deno.env.delete("XDG_RUNTIME_DIR");
      else Deno.env.set("XDG_RUNTIME_DIR", before);
      dir[Symbol.dispose]();
    },
  };
}
