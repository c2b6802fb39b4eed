// Opens the GPU that the flags ask for.
import { Gpu, type GpuOptions, UnsupportedError } from "../mod.ts";
import { messageOf } from "../src/base/errors.ts";
import { software } from "./packages.ts";

/** The message of `error`, with flags where it names the library's options. */
export function explain(error: unknown): string {
  return messageOf(error)
    .replaceAll("pass the driverDir of drivers/software.ts", "pass --software")
    .replaceAll(/(the driverDir option|a driverDir)/g, "--driver-dir");
}

export function lacksPermission(error: unknown): boolean {
  return (error as Error).cause instanceof Deno.errors.NotCapable;
}

/** The directory of the software driver, whose module is loaded only when it is needed. */
export async function softwareDir(): Promise<string> {
  return await (await software()).softwareDriver();
}

/** Opens the pair that `options` names. With no choice made and no system pair, the software one. */
export async function openGpu(options: GpuOptions = {}): Promise<Gpu> {
  try {
    return Gpu.open(options);
  } catch (error) {
    const chosen = (options.driverDir ?? options.device) !== undefined || options.api === "gl";
    if (!(error instanceof UnsupportedError) || chosen || lacksPermission(error)) throw error;
    console.error(error.message.replaceAll(/, or pass [^\n]*/g, ""));
    console.error("Using the software driver instead.");
    return Gpu.open({ ...options, driverDir: await softwareDir() });
  }
}
