// Debian has no egl.xml, so the tables come from Khronos's headers, which are made from it.

import { type Declaration, symbolRow, tableModule } from "./xml.ts";

const EXTENSIONS: readonly string[] = `
  ANDROID_get_native_client_buffer ANDROID_native_fence_sync EXT_device_base EXT_device_drm
  EXT_device_drm_render_node EXT_device_persistent_id EXT_device_query_name EXT_image_dma_buf_import
  EXT_image_dma_buf_import_modifiers EXT_platform_base EXT_platform_device KHR_fence_sync
  KHR_gl_colorspace KHR_gl_renderbuffer_image KHR_gl_texture_2D_image KHR_gl_texture_3D_image
  KHR_gl_texture_cubemap_image KHR_image KHR_image_base KHR_no_config_context KHR_platform_gbm
  KHR_platform_wayland KHR_platform_x11 KHR_reusable_sync KHR_wait_sync MESA_image_dma_buf_export
  MESA_platform_surfaceless MESA_query_driver`.trim().split(/\s+/).map((name) => `EGL_${name}`);

const SCALARS: Readonly<Record<string, string>> = {
  void: "void",
  int: "i32",
  EGLint: "i32",
  EGLBoolean: "u32",
  EGLenum: "u32",
  EGLTime: "u64",
  EGLTimeKHR: "u64",
  EGLClientBuffer: "pointer",
  __eglMustCastToProperFunctionPointerType: "pointer",
};

/** Pointers that are handles of another API, not memory to read or write. */
const HANDLES: readonly (readonly [RegExp, string])[] = [
  [/^void \*native_/, "usize"],
  [/AHardwareBuffer/, "pointer"],
];

function declared(text: string): Declaration {
  const words = text.match(/\w+/g)!;
  return { name: words.at(-1)!, type: words.at(-2)!, pointer: text.includes("*"), text };
}

function ffiType({ type, pointer, text }: Declaration, isResult: boolean): string {
  if (!pointer) return SCALARS[type] ?? "usize";
  return isResult ? "pointer" : HANDLES.find(([pattern]) => pattern.test(text))?.[1] ?? "buffer";
}

/** The generated EGL modules, by file name. `headers` is the text of egl.h and eglext.h. */
export function generateEgl(headers: string): Record<string, string> {
  const wanted = Array.from(
    headers.matchAll(/^#ifndef (EGL_\w+)\n#define \1 1\n([^]*?)^#endif \/\* \1 /gm),
  )
    .filter(([, name]) => name.startsWith("EGL_VERSION") || EXTENSIONS.includes(name))
    .map(([, , body]) => body).join("");
  const commands = Array.from(wanted.matchAll(/^EGLAPI (.*?) ?EGLAPIENTRY (\w+) \((.*)\);/gm))
    .sort((a, b) => a[2] < b[2] ? -1 : 1)
    .map(([, result, name, list]) =>
      symbolRow(
        declared(`${result} ${name}`),
        list === "void" ? [] : list.split(", ").map(declared),
        ffiType,
      )
    );
  const constants = Array.from(
    wanted.matchAll(/^#define EGL_(\w+) +(?:EGL_CAST\((\w+),)?(-?\w+?)(ull)?\)?$/gm),
  )
    .map(([, name, cast, value, long]) =>
      `  ${name}: ${value}${long || (cast && cast !== "EGLint") ? "n" : ""},`
    );
  return {
    "whole_egl_symbols.ts": tableModule(
      "Deno symbol definitions of EGL 1.5 and its extensions for sharing.",
      "eglSymbols",
      commands,
      " as const satisfies Deno.ForeignLibraryInterface",
    ),
    "whole_egl_constants.ts": tableModule(
      "EGL tokens, without the `EGL_` prefix.",
      "EGL",
      [...new Set(constants)].sort(),
      " as const",
    ),
  };
}
