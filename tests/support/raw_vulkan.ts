// Vulkan commands that the library has no use for.
import { bindPointer } from "../../ffi/loader.ts";
import { vkSymbols } from "../../ffi/mod.ts";

const REGIONS = {
  parameters: ["u64", "u64", "u32", "u64", "u32", "u32", "buffer"],
  result: "void",
};
const EXTRA = { vkCmdCopyImage: REGIONS, vkCmdResolveImage: REGIONS };

export const rawVulkan = (vulkan, name) =>
  bindPointer(vulkan.getProcAddress(name), EXTRA[name] ?? vkSymbols[name]);

/** Queues about a tenth of a second of work on a software driver, in front of what follows. */
export function keepBusy(vulkan, rounds = 40) {
  const ballast = vulkan.createBuffer({ size: 32 << 20 });
  const fill = rawVulkan(vulkan, "vkCmdFillBuffer");
  const barrier = rawVulkan(vulkan, "vkCmdPipelineBarrier");
  const afterWrites = Uint32Array.of(46, 0, 0, 0, 0x10000, 0x10000);
  return () =>
    vulkan.submit((commands) => {
      for (let round = 0; round < rounds; round++) {
        fill(commands, ballast.handle, 0n, BigInt(ballast.size), round + 0x01020300);
        barrier(commands, 0x10000, 0x10000, 0, 1, afterWrites, 0, null, 0, null);
      }
    }, { buffers: [ballast] });
}
