// How Vulkan, WebGPU, GL, DRM and others spell what changes an image's bytes or how it looks.

import type { ForeignWords } from "../base/fields.ts";

const OFFSET: ForeignWords = {
  words: "memoryOffset byteOffset bindOffset dataOffset",
  field: "offset",
  neutral: [0],
};

const DEDICATED: ForeignWords = {
  words: "isDedicated dedicatedAllocation dedicatedMemory",
  field: "dedicated",
  neutral: [false],
};

// deno-fmt-ignore
export const IMAGE_WORDS: readonly ForeignWords[] = [
  OFFSET,
  DEDICATED,
  { words: "stride rowStride lineStride pitch pitches rowPitch rowBytes bytesPerLine linesize rowLength bufferRowLength rowAlignment", field: "bytesPerRow", neutral: [0] },
  { words: "arrayLayers arrayLayerCount arraySize arrayLength numLayers", field: "layers", neutral: [1] },
  { words: "depthOrArrayLayers", advice: "Write layers, or depth for a 3D image", neutral: [1] },
  { words: "levels numLevels mips mipmaps mipmapLevels numMipLevels", field: "mipLevels", neutral: [1, false] },
  { words: "numSamples multisample msaa", field: "samples", neutral: [0, 1, false] },
  { words: "imageType viewDimension textureTarget", field: "dimension", neutral: ["2d"] },
  { words: "imageTiling textureTiling linear linearTiling", field: "tiling", neutral: [false, 0, "optimal"] },
  { words: "imageUsage usageFlags", field: "usage" },
  { words: "createFlags imageCreateFlags", field: "flags" },
  { words: "extent", field: "width", advice: "Write width, height and depth" },
  { words: "internalFormat vkFormat glFormat drmFormat pixelFormat fourcc", field: "format" },
  { words: "rowsPerImage slicePitch depthPitch arrayPitch", advice: "The driver decides how slices lie", neutral: [0] },
  { words: "modifier drmModifier drmFormatModifier planes planeLayouts", advice: "That describes a dma-buf: use DmaBufImage.import, or the option dmaBuf" },
  { words: "viewFormats", advice: "Write flags, with VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT" },
  { words: "initialLayout imageLayout", advice: "Name the layout in a semaphore's wait", neutral: [0, 1, "undefined", "general"] },
  { words: "swizzle swizzleMask componentMapping", advice: "Name the format that has that order, or swizzle in a shader", neutral: ["rgba"] },
  { words: "flipY flip flipped yFlip invertY yInvert yInverted bInvert bottomUp upsideDown", advice: "Pass flipY to Shader.draw", neutral: [false, 0] },
  { words: "wrap wrapS wrapT wrapR wrapMode addressMode addressModeU addressModeV addressModeW", advice: "Give a shader's input as { texture, wrap }", neutral: ["clamp-to-edge"] },
  { words: "minFilter magFilter mipmapFilter filter", advice: "Give a shader's input as { texture, filter }", neutral: ["linear"] },
];

export const BUFFER_WORDS: readonly ForeignWords[] = [OFFSET, DEDICATED, {
  words: "byteLength byteSize",
  field: "size",
}];

export const ALLOCATION_WORDS: readonly ForeignWords[] = [
  ...IMAGE_WORDS,
  { words: "allocationSize memorySize", field: "size" },
  { words: "memoryType", field: "memoryTypeIndex" },
  { words: "isProtected protectedMemory", field: "protected", neutral: [false] },
];

const PLAIN: string = "A stream's frames are 2D, with one level and one sample";

export const STREAM_WORDS: readonly ForeignWords[] = [
  ...IMAGE_WORDS.map((row) =>
    row.advice || row.field === "format"
      ? row
      : { words: row.words, neutral: row.neutral ?? [], advice: PLAIN }
  ),
  { words: "depth layers mipLevels samples", advice: PLAIN, neutral: [1] },
  { words: "dimension", advice: PLAIN, neutral: ["2d"] },
];
