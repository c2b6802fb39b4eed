// Writes ffi/generated/ from Debian's khronos-api, libegl-dev and libvulkan-dev.
import { generateEgl } from "./egl.ts";
import { generateGL } from "./gl.ts";
import { generateVulkan } from "./vulkan.ts";

/** Where the generated modules live. */
export const GENERATED: URL = new URL("../../ffi/generated/", import.meta.url);

/** Every generated module's text, by file name. */
export function generate(): Record<string, string> {
  return {
    ...generateGL(Deno.readTextFileSync("/usr/share/khronos-api/gl.xml")),
    ...generateEgl(
      ["egl", "eglext"].map((name) => Deno.readTextFileSync(`/usr/include/EGL/${name}.h`)).join(""),
    ),
    ...generateVulkan(Deno.readTextFileSync("/usr/share/vulkan/registry/vk.xml")),
  };
}

if (import.meta.main) {
  for (const [name, text] of Object.entries(generate())) {
    Deno.writeTextFileSync(new URL(name, GENERATED), text);
  }
}
