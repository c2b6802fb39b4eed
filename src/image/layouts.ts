import { GL } from "../../ffi/generated/gl_constants.ts";
import { VK } from "../../ffi/generated/vulkan_constants.ts";
import { instance, keyOf, list } from "../base/arguments.ts";
import { show } from "../base/errors.ts";
import { type Format, FORMATS, isColor } from "./formats.ts";

/**
 * The Vulkan layout in which an image changes hands. After a wait with `"undefined"` the contents
 * are undefined; a signal with it leaves the layout open.
 */
export type Layout =
  | "undefined"
  | "general"
  | "color-attachment"
  | "depth-stencil-attachment"
  | "depth-stencil-read-only"
  | "shader-read-only"
  | "transfer-src"
  | "transfer-dst"
  | "depth-read-only-stencil-attachment"
  | "depth-attachment-stencil-read-only";

interface LayoutInfo {
  readonly gl: number;
  readonly vulkan: number;
  /** The attachment that an image in this layout must be able to be. */
  readonly attachment?: "color" | "depth" | undefined;
}

/** Table 4.4 of EXT_external_objects. */
// deno-fmt-ignore
export const LAYOUTS: Readonly<Record<Layout, LayoutInfo>> = {
  "undefined": { gl: GL.NONE, vulkan: VK.IMAGE_LAYOUT_UNDEFINED },
  "general": { gl: GL.LAYOUT_GENERAL_EXT, vulkan: VK.IMAGE_LAYOUT_GENERAL },
  "color-attachment": { gl: GL.LAYOUT_COLOR_ATTACHMENT_EXT, vulkan: VK.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, attachment: "color" },
  "depth-stencil-attachment": { gl: GL.LAYOUT_DEPTH_STENCIL_ATTACHMENT_EXT, vulkan: VK.IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL, attachment: "depth" },
  "depth-stencil-read-only": { gl: GL.LAYOUT_DEPTH_STENCIL_READ_ONLY_EXT, vulkan: VK.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL, attachment: "depth" },
  "shader-read-only": { gl: GL.LAYOUT_SHADER_READ_ONLY_EXT, vulkan: VK.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL },
  "transfer-src": { gl: GL.LAYOUT_TRANSFER_SRC_EXT, vulkan: VK.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL },
  "transfer-dst": { gl: GL.LAYOUT_TRANSFER_DST_EXT, vulkan: VK.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL },
  "depth-read-only-stencil-attachment": { gl: GL.LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_EXT, vulkan: VK.IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL, attachment: "depth" },
  "depth-attachment-stencil-read-only": { gl: GL.LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_EXT, vulkan: VK.IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL, attachment: "depth" },
};

/** Reads and checks the `[image, layout]` pairs of a wait or signal. */
export function layoutPairs<T extends { readonly format: Format }>(
  name: string,
  pairs: readonly (readonly [T, Layout])[],
  kind: { name: string; prototype: T },
): [T, LayoutInfo][] {
  const seen = new Set<T>();
  return list(name, pairs).map((pair) => {
    const image = instance(`Each of ${name}`, list(`Each of ${name}`, pair)[0], kind);
    const layout = LAYOUTS[keyOf("The layout", pair[1], LAYOUTS)];
    if (layout.attachment && (layout.attachment === "color") !== isColor(FORMATS[image.format])) {
      throw new TypeError(`The layout ${show(pair[1])} does not suit ${image} (${image.format})`);
    }
    if (seen.has(image)) throw new TypeError(`${name} lists ${image} twice`);
    seen.add(image);
    return [image, layout];
  });
}
