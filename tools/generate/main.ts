// Writes ffi/generated/ from the XML in Debian's khronos-api and libvulkan-dev.
import { generateGL } from "./gl.ts";
import { generateVulkan } from "./vulkan.ts";

/** Where the generated modules live. */
export const GENERATED: URL = new URL("../../ffi/generated/", import.meta.url);

/** Every generated module's text, by file name. */
export function generate(): Record<string, string> {
  return {
    ...generateGL(Deno.readTextFileSync("/usr/share/khronos-api/gl.xml")),
    ...generateVulkan(Deno.readTextFileSync("/usr/share/vulkan/registry/vk.xml")),
  };
}

if (import.meta.main) {
  for (const [name, text] of Object.entries(generate())) {
    Deno.writeTextFileSync(new URL(name, GENERATED), text);
  }
}
