// A Vulkan compute shader fills a shared image, and a GL shader inverts its result.
import { Gpu } from "../../mod.ts";
import { Struct, VK, vkStructs as S, vulkanSymbols } from "../../ffi/mod.ts";

const code = Deno.readFileSync(Deno.args[0] ?? new URL("ripples.spv", import.meta.url));

using gpu = Gpu.open();
using image = gpu.createImage({ width: 64, height: 64, format: "rgba8unorm" });
using result = gpu.createImage({ width: 64, height: 64, format: "rgba8unorm" });
using cleanUp = new DisposableStack();
const vk = vulkanSymbols(gpu.vulkan);
const device = gpu.vulkan.handle;
const out = new BigUint64Array(1);

function made(
  status: number,
  destroy?: (device: bigint, it: bigint, allocator: null) => void,
): bigint {
  if (status !== VK.SUCCESS) throw new Error(`Vulkan failed with ${status}`);
  return cleanUp.adopt(out[0], (it) => destroy?.(device, it, null));
}

const descriptorType = VK.DESCRIPTOR_TYPE_STORAGE_IMAGE;
const stage = VK.SHADER_STAGE_COMPUTE_BIT;

// deno-fmt-ignore
const view = made(vk.vkCreateImageView(device, new Struct(S.VkImageViewCreateInfo, {
  image: image.vulkan.handle, viewType: VK.IMAGE_VIEW_TYPE_2D, format: VK.FORMAT_R8G8B8A8_UNORM,
  "subresourceRange.aspectMask": VK.IMAGE_ASPECT_COLOR_BIT,
  "subresourceRange.levelCount": 1, "subresourceRange.layerCount": 1,
}), null, out), vk.vkDestroyImageView);
// deno-fmt-ignore
const module = made(vk.vkCreateShaderModule(device, new Struct(S.VkShaderModuleCreateInfo, {
  codeSize: code.length, pCode: code,
}), null, out), vk.vkDestroyShaderModule);
// deno-fmt-ignore
const pSetLayouts = BigUint64Array.of(made(vk.vkCreateDescriptorSetLayout(device, new Struct(S.VkDescriptorSetLayoutCreateInfo, {
  bindingCount: 1,
  pBindings: new Struct(S.VkDescriptorSetLayoutBinding, { descriptorType, descriptorCount: 1, stageFlags: stage }),
}), null, out), vk.vkDestroyDescriptorSetLayout));
// deno-fmt-ignore
const layout = made(vk.vkCreatePipelineLayout(device, new Struct(S.VkPipelineLayoutCreateInfo, {
  setLayoutCount: 1, pSetLayouts,
}), null, out), vk.vkDestroyPipelineLayout);
// deno-fmt-ignore
const pipeline = made(vk.vkCreateComputePipelines(device, 0n, 1, new Struct(S.VkComputePipelineCreateInfo, {
  "stage.sType": VK.STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
  "stage.stage": stage, "stage.module": module, "stage.pName": "main", layout,
}), null, out), vk.vkDestroyPipeline);
// deno-fmt-ignore
const descriptorPool = made(vk.vkCreateDescriptorPool(device, new Struct(S.VkDescriptorPoolCreateInfo, {
  maxSets: 1, poolSizeCount: 1,
  pPoolSizes: new Struct(S.VkDescriptorPoolSize, { type: descriptorType, descriptorCount: 1 }),
}), null, out), vk.vkDestroyDescriptorPool);
// deno-fmt-ignore
const set = made(vk.vkAllocateDescriptorSets(device, new Struct(S.VkDescriptorSetAllocateInfo, {
  descriptorPool, descriptorSetCount: 1, pSetLayouts,
}), out));
// deno-fmt-ignore
vk.vkUpdateDescriptorSets(device, 1, new Struct(S.VkWriteDescriptorSet, {
  dstSet: set, descriptorCount: 1, descriptorType,
  pImageInfo: new Struct(S.VkDescriptorImageInfo, { imageView: view, imageLayout: VK.IMAGE_LAYOUT_GENERAL }),
}), 0, null);
cleanUp.defer(() => gpu.finish());

gpu.vulkan.submit((commands) => {
  const point = VK.PIPELINE_BIND_POINT_COMPUTE;
  vk.vkCmdBindPipeline(commands, point, pipeline);
  vk.vkCmdBindDescriptorSets(commands, point, layout, 0, 1, BigUint64Array.of(set), 0, null);
  vk.vkCmdDispatch(commands, 8, 8, 1);
}, { images: [image] });

using invert = gpu.gl.createShader(`
  in vec2 uv;
  uniform sampler2D source;
  out vec4 color;
  void main() { color = vec4(1.0 - texture(source, uv).rgb, 1); }`);
gpu.withGL([image, result], ([source, target]) => invert.draw(target, { source }));
console.log(result.read({ x: 3, y: 5, width: 2, height: 1 }).join());
