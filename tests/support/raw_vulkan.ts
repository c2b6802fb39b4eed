// Vulkan commands that the library has no use for.
import { Struct, VK, vkStructs, vulkanSymbols } from "../../ffi/mod.ts";

const bound = new WeakMap();

export function rawVulkan(vulkan, name) {
  if (!bound.has(vulkan)) bound.set(vulkan, vulkanSymbols(vulkan));
  return bound.get(vulkan)[name];
}

/** Returns a function that records about a tenth of a second of work for a software driver. */
export function keepBusy(vulkan, rounds = 40) {
  const ballast = vulkan.createBuffer({ size: 32 << 20 });
  const fill = rawVulkan(vulkan, "vkCmdFillBuffer");
  const barrier = rawVulkan(vulkan, "vkCmdPipelineBarrier");
  const [all, write] = [VK.PIPELINE_STAGE_ALL_COMMANDS_BIT, VK.ACCESS_MEMORY_WRITE_BIT];
  const afterWrites = new Struct(vkStructs.VkMemoryBarrier, {
    srcAccessMask: write,
    dstAccessMask: write,
  });
  return (commands) => {
    for (let round = 0; round < rounds; round++) {
      barrier(commands, all, all, 0, 1, afterWrites, 0, null, 0, null);
      fill(commands, ballast.handle, 0n, BigInt(ballast.size), round + 0x01020300);
    }
  };
}

export const SOURCE = VK.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
export const DESTINATION = VK.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;

/** Submits `record`, with each `[image, layout]` in that layout for the time. */
export function submitIn(vulkan, pairs, record, aspects = VK.IMAGE_ASPECT_COLOR_BIT) {
  const barrier = rawVulkan(vulkan, "vkCmdPipelineBarrier");
  const [all, any] = [
    VK.PIPELINE_STAGE_ALL_COMMANDS_BIT,
    VK.ACCESS_MEMORY_READ_BIT | VK.ACCESS_MEMORY_WRITE_BIT,
  ];
  const move = (commands, image, oldLayout, newLayout) =>
    barrier(
      commands,
      all,
      all,
      0,
      0,
      null,
      0,
      null,
      1,
      new Struct(vkStructs.VkImageMemoryBarrier, {
        srcAccessMask: any,
        dstAccessMask: any,
        oldLayout,
        newLayout,
        image: image.handle,
        "subresourceRange.aspectMask": aspects,
        "subresourceRange.levelCount": 1,
        "subresourceRange.layerCount": image.shape.layers,
      }),
    );
  vulkan.submit((commands) => {
    for (const [image, layout] of pairs) move(commands, image, VK.IMAGE_LAYOUT_GENERAL, layout);
    record(commands);
    for (const [image, layout] of pairs) move(commands, image, layout, VK.IMAGE_LAYOUT_GENERAL);
  }, { images: pairs.map(([image]) => image) });
}
