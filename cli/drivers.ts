// Opens the GPU that the flags ask for.
import { Gpu, type GpuOptions, UnsupportedError } from "../mod.ts";

/** The directory of the software driver, whose module is loaded only when it is needed. */
export async function softwareDir(): Promise<string> {
  const { softwareDriver } = await import("../drivers/software.ts");
  return await softwareDriver();
}

/** Opens the pair that `options` names. With no choice made and no system pair, the software one. */
export async function openGpu(options: GpuOptions = {}): Promise<Gpu> {
  try {
    return Gpu.open(options);
  } catch (error) {
    const chosen = (options.driverDir ?? options.device) !== undefined || options.api === "gl";
    const lacksPermission = (error as Error).cause instanceof Deno.errors.NotCapable;
    if (!(error instanceof UnsupportedError) || chosen || lacksPermission) throw error;
    console.error(`${error.message}\nUsing the software driver instead.`);
    return Gpu.open({ ...options, driverDir: await softwareDir() });
  }
}
