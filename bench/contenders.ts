// The processes that are measured: the library and its C twin, on each stack.
import { softwareDriver } from "../drivers/software.ts";
import type { GpuOptions } from "../mod.ts";
import { DRIVER_PACKAGES, requirePackages } from "../tools/debian.ts";

export interface Program {
  readonly command: string;
  readonly args: string[];
  readonly env: Record<string, string>;
}

export interface Stack {
  readonly name: string;
  readonly options: GpuOptions;
  readonly twin: Program;
}

export interface Reading {
  readonly nanoseconds: number;
  readonly resident: number;
}

/** Deno's look for a newer version would take time and open sockets. */
export const QUIET: Record<string, string> = { DENO_NO_UPDATE_CHECK: "1" };

/** A script of this directory, run on `stack`. */
export function script(name: string, { options }: Stack, flags: string[] = []): Program {
  const args = ["run", "-A", ...flags, `${import.meta.dirname}/${name}`, JSON.stringify(options)];
  return { command: Deno.execPath(), args, env: QUIET };
}

/** Runs a program that must succeed, and returns the nanoseconds that it took. */
export function timeProgram({ command, args, env }: Program): number {
  const start = performance.now();
  const { success } = new Deno.Command(command, { args, env, stderr: "inherit" }).outputSync();
  if (!success) throw new Error(`${command} failed`);
  return (performance.now() - start) * 1e6;
}

/** Compiles the twin for each stack into `directory`. */
export async function buildStacks(directory: string): Promise<Stack[]> {
  await requirePackages(DRIVER_PACKAGES);
  const angle = await softwareDriver();
  const build = (name: string, flags: string[], env: Record<string, string>): Program => {
    const sources = ["main.c", "pair.c"].map((file) => `${import.meta.dirname}/twin/${file}`);
    const command = `${directory}/${name}`;
    timeProgram({
      command: "gcc",
      args: ["-O2", "-Wall", "-Werror", ...sources, "-o", command, ...flags],
      env: {},
    });
    return { command, args: [], env };
  };
  return [{
    name: "Mesa",
    options: { api: "gl", device: "llvmpipe" },
    twin: build("mesa", ["-lEGL", "-lOpenGL", "-lvulkan"], { LIBGL_ALWAYS_SOFTWARE: "1" }),
  }, {
    name: "ANGLE",
    options: { driverDir: angle },
    twin: build("angle", ["-DANGLE", "-L", angle, "-lEGL", "-lGLESv2", "-l:libvulkan.so.1"], {
      LD_LIBRARY_PATH: angle,
      VK_ICD_FILENAMES: `${angle}/vk_swiftshader_icd.json`,
    }),
  }];
}

/** A process that runs workloads on request. */
export class Contender implements AsyncDisposable {
  readonly #process: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamDefaultReader<Uint8Array>;

  constructor({ command, args, env }: Program) {
    this.#process = new Deno.Command(command, { args, env, stdin: "piped", stdout: "piped" })
      .spawn();
    this.#input = this.#process.stdin.getWriter();
    this.#output = this.#process.stdout.getReader();
  }

  /** `job` is a workload's name, a width and a height. */
  async run(job: string, rounds: number): Promise<Reading> {
    await this.#input.write(new TextEncoder().encode(`${job} ${rounds}\n`));
    const line = new TextDecoder().decode((await this.#output.read()).value);
    const [nanoseconds, resident] = line.split(" ").map(Number);
    if (!(nanoseconds > 0 && resident > 0)) throw new Error(`The workload ${job} failed`);
    return { nanoseconds, resident };
  }

  /** Pipes and sockets are left out: Deno opens a few as it goes, and no workload of the soak does. */
  get openFiles(): number {
    const directory = `/proc/${this.#process.pid}/fd`;
    return [...Deno.readDirSync(directory)]
      .filter(({ name }) => !/^(pipe|socket):/.test(Deno.readLinkSync(`${directory}/${name}`)))
      .length;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#input.close();
    await this.#process.status;
  }
}

/** A directory that goes when `stack` does. */
export function scratchDirectory(stack: DisposableStack): string {
  return stack.adopt(Deno.makeTempDirSync(), (path) => Deno.removeSync(path, { recursive: true }));
}
