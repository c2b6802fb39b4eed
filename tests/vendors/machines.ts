// Machines with GPUs that do not exist: Mesa's real drivers over the stand-in kernel in kernel/.
// Layouts, errors and crashes are the drivers' own. No command is executed, so no byte moves.
import { must } from "../../tools/debian.ts";

const VENDORS = {
  amdgpu: { maker: "1002", shim: "AMDGPU_GPU_ID" },
  i915: { maker: "8086" },
  nouveau: { maker: "10de", shim: "NOUVEAU_CHIPSET" },
} as Record<string, { maker: string; shim?: string }>;

interface Gpu {
  readonly driver: string;
  readonly pci: string;
  /** What Mesa's drm-shim is to answer as, and the first Mesa whose shim knows that. */
  readonly model?: string;
  readonly knownSince?: number;
  /** The first Mesa whose GL and Vulkan for it can share. */
  readonly pairsSince?: number;
}

export const GPUS: Record<string, Gpu> = {
  polaris: { driver: "amdgpu", pci: "67df", model: "polaris10" },
  renoir: { driver: "amdgpu", pci: "1636", model: "renoir" },
  navi10: { driver: "amdgpu", pci: "731f", model: "navi10" },
  navi21: { driver: "amdgpu", pci: "73bf", model: "navi21" },
  navi31: { driver: "amdgpu", pci: "744c", model: "navi31" },
  navi48: { driver: "amdgpu", pci: "7550", model: "gfx1201", knownSince: 26 },
  coffeelake: { driver: "i915", pci: "3e92" },
  tigerlake: { driver: "i915", pci: "9a49" },
  alderlake: { driver: "i915", pci: "46a6" },
  arc: { driver: "i915", pci: "56a0" },
  meteorlake: { driver: "i915", pci: "7d55" },
  ampere: { driver: "nouveau", pci: "2484", model: "174", pairsSince: 26 },
};

/** An integrated and a discrete GPU, in each order of their device nodes. */
export const LAPTOPS: string[][] = [["tigerlake", "navi21"], ["navi21", "tigerlake"]];

const SOURCES = {
  "kernel.so": ["files", "ioctl", "buffers", "syncobjs", "amdgpu", "i915", "nouveau"].map((name) =>
    `kernel/${name}.c`
  ),
  "watch.so": ["watch/prints.c", "watch/surfaces.c"],
  "layer.so": ["watch/layer.c"],
};

/** Compiles into `directory`, with the compiler of the root that `enter` leads into. */
export async function buildBench(enter: readonly string[], directory: string): Promise<void> {
  for (const [name, files] of Object.entries(SOURCES)) {
    const flags = ["-shared", "-fPIC", "-O1", "-Wall", "-Werror"];
    await must([
      ...enter,
      "gcc",
      ...flags,
      "-o",
      `${directory}/${name}`,
      ...files.map((file) => `tests/vendors/${file}`),
    ]);
  }
  const layer = {
    name: "VK_LAYER_watch",
    type: "GLOBAL",
    library_path: `${directory}/layer.so`,
    api_version: "1.4.0",
    implementation_version: "1",
    description: "Prints how shared images are made",
  };
  Deno.writeTextFileSync(
    `${directory}/layer.json`,
    JSON.stringify({ file_format_version: "1.1.0", layer }),
  );
}

/** Writes what libdrm reads of a device in /dev and /sys. */
function addDevice(tree: string, name: string, index: number): void {
  const { driver, pci } = GPUS[name];
  const { maker } = VENDORS[driver];
  const [minor, slot] = [128 + index, `0000:0${index}:02.0`];
  const [device, node] = [
    `${tree}/sys/devices/pci0000:00/${slot}`,
    `${tree}/sys/dev/char/226:${minor}`,
  ];
  for (
    const path of [`${device}/drm/renderD${minor}`, node, `${tree}/dev/dri`, `${tree}/sys/bus/pci`]
  ) {
    Deno.mkdirSync(path, { recursive: true });
  }
  Deno.symlinkSync(device, `${node}/device`);
  Deno.symlinkSync(`${tree}/sys/bus/pci`, `${device}/subsystem`);
  const files = {
    [`${tree}/dev/dri/renderD${minor}`]: "",
    [`${node}/uevent`]: `MAJOR=226\nMINOR=${minor}\nDEVNAME=dri/renderD${minor}\n`,
    [`${device}/uevent`]: `DRIVER=${driver}\nPCI_ID=${maker}:${pci}\nPCI_SLOT_NAME=${slot}\n`,
    [`${device}/vendor`]: `0x${maker}\n`,
    [`${device}/subsystem_vendor`]: `0x${maker}\n`,
    [`${device}/device`]: `0x${pci}\n`,
    [`${device}/subsystem_device`]: `0x${pci}\n`,
    [`${device}/revision`]: "0x01\n",
  };
  for (const [path, text] of Object.entries(files)) Deno.writeTextFileSync(path, text);
}

/** The variables under which a process has these GPUs. */
export function environmentOf(names: readonly string[], directory: string): string[] {
  const tree = Deno.makeTempDirSync({ dir: directory });
  names.forEach((name, index) => addDevice(tree, name, index));
  const gpus = names.map((name) => GPUS[name]);
  const shimmed = gpus.filter((gpu) => gpu.model);
  const libraries = shimmed.map(({ driver }) => `lib${driver}_noop_drm_shim.so`);
  return [
    `BENCH_GPUS=${names}`,
    `BENCH_DIR=${directory}`,
    // Freed memory is overwritten, so that a driver's use of it shows.
    "MALLOC_PERTURB_=165",
    `KERNEL_TREE=${tree}`,
    `KERNEL_DEVICES=${gpus.map(({ driver, pci }) => `${driver}:${pci}`)}`,
    `LD_PRELOAD=${[`${directory}/watch.so`, `${directory}/kernel.so`, ...libraries].join(":")}`,
    ...shimmed.map(({ driver, model }) => `${VENDORS[driver].shim}=${model}`),
  ];
}
