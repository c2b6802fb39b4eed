/**
 * Symbol definitions and constants for raw GL, EGL and Vulkan calls. Importing this opens nothing.
 *
 * ```ts
 * import { GL, glSymbols } from "./mod.ts";
 *
 * console.log(GL.HANDLE_TYPE_OPAQUE_FD_EXT, glSymbols.glImportMemoryFdEXT.parameters);
 * ```
 *
 * @module
 */
export { EGL, eglSymbols } from "./egl.ts";
export { GL } from "./generated/gl_constants.ts";
export { glSymbols } from "./generated/gl_symbols.ts";
export { VK } from "./generated/vulkan_constants.ts";
export { vkSymbols } from "./generated/vulkan_symbols.ts";
