// The VkImageCreateFlags of a shared image, on which its layout may depend.

import { VK } from "../../ffi/generated/vulkan_constants.ts";
import type { ImageShape } from "./descriptors.ts";
import { FORMATS, isColor } from "./formats.ts";

export const MUTABLE: number = VK.IMAGE_CREATE_MUTABLE_FORMAT_BIT;
const ARRAY_COMPATIBLE: number = VK.IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT;

/** GL can make a view of any texture in another format (EXT_external_objects, resolution 17). */
export function standardFlags({ dimension }: ImageShape): number {
  return MUTABLE | (dimension.startsWith("cube") ? VK.IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0);
}

/** The flags that an image of this shape may be made with, the standard ones first. */
export function flagChoices(shape: ImageShape): number[] {
  const standard = standardFlags(shape);
  const sliced = shape.dimension === "3d" ? [standard | ARRAY_COMPATIBLE] : [];
  return [standard, ...sliced].flatMap((flags) => [flags, flags & ~MUTABLE]);
}

/** An image as the table of quirks sees it. `flags` is absent if they are not known. */
export function factsOf(
  shape: ImageShape,
  dedicated: boolean,
  flags: number | undefined,
): ImageShape & { bytes: number; color: boolean; dedicated: boolean } {
  const format = FORMATS[shape.format];
  const known = flags === undefined
    ? {}
    : { mutable: (flags & MUTABLE) !== 0, arrayCompatible: (flags & ARRAY_COMPATIBLE) !== 0 };
  return { ...shape, ...known, bytes: format.bytes, color: isColor(format), dedicated };
}
