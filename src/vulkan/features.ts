// Turns the names of Vulkan features into the chain of structs that enables them.

import { vkFeatures } from "../../ffi/generated/vulkan_features.ts";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { addressOf, Struct } from "../../ffi/struct.ts";
import { flag, list, record, text } from "../base/arguments.ts";
import { show, UnsupportedError } from "../base/errors.ts";
import type { PhysicalDevice } from "../device/physical_device.ts";
import type { Vk } from "../device/vulkan_instance.ts";

/**
 * Features of Vulkan 1.0 to 1.3 by their C names, as a list or as `{ name: true }`. An extension's
 * features are its `Struct`, in the list.
 */
export type Features = readonly (string | Uint8Array)[] | Readonly<Record<string, boolean>>;

/** The library's own, which are enabled where the device has them. */
const WELCOME: readonly string[] = [
  "shaderStorageImageMultisample",
  "textureCompressionASTC_LDR",
  "textureCompressionBC",
  "textureCompressionETC2",
  "timelineSemaphore",
];

const NEXT: number = vkStructs.VkPhysicalDeviceFeatures2.fields.pNext[1];

export function featureList(features: Features = []): (string | Uint8Array)[] {
  if (Array.isArray(features)) {
    return list("features", features).map((each) =>
      each instanceof Uint8Array && each.length >= 16 ? each : text("Each of features", each)
    );
  }
  return Object.entries(record("features", features)).filter(([name, on]) => flag(name, on)).map((
    [name],
  ) => name);
}

/** Links `structs` by their `pNext`, and returns the first. */
function chain(structs: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  structs.forEach((struct, at) => {
    const next = structs[at + 1];
    new DataView(struct.buffer, struct.byteOffset).setBigUint64(
      NEXT,
      next ? addressOf(next) : 0n,
      true,
    );
  });
  return Object.assign(structs[0] as Uint8Array<ArrayBuffer>, { structs });
}

/** The `pNext` of a `VkDeviceCreateInfo`, and the names that it enables. */
export function enableFeatures(
  vk: Vk,
  physical: PhysicalDevice,
  wanted: readonly (string | Uint8Array)[],
): [chain: Uint8Array<ArrayBuffer>, enabled: ReadonlySet<string>] {
  // Vulkan 1.1's own struct came with 1.2.
  const versions = physical.minorVersion < 2
    ? []
    : Object.values(vkFeatures).slice(1, physical.minorVersion + 1);
  const head = { ...vkFeatures[0], ...vkStructs.VkPhysicalDeviceFeatures2, first: NEXT + 8 };
  const parts = [head, ...versions].map(({ size, sType, first, names }) => {
    const struct = new Struct({ size, sType, fields: {} });
    return {
      struct,
      names: names.split(" "),
      words: new Uint32Array(struct.buffer, struct.byteOffset + first, names.split(" ").length),
    };
  });
  vk.vkGetPhysicalDeviceFeatures2(physical.handle, chain(parts.map(({ struct }) => struct)));
  const enabled = new Set<string>();
  for (const { names, words } of parts) {
    names.forEach((name, at) => {
      if (words[at] && (wanted.includes(name) || WELCOME.includes(name))) enabled.add(name);
      else words[at] = 0;
    });
  }
  for (const name of wanted) {
    if (typeof name !== "string" || enabled.has(name)) continue;
    if (Object.values(vkFeatures).some(({ names }) => names.split(" ").includes(name))) {
      throw new UnsupportedError(
        `Cannot open Vulkan: ${physical.info.name} lacks the feature ${name}`,
      );
    }
    throw new TypeError(
      `${show(name)} is no feature of Vulkan 1.3. For an extension's, pass its Struct`,
    );
  }
  const own = wanted.filter((each) => typeof each !== "string").map((each) => new Uint8Array(each));
  return [chain([...parts.map(({ struct }) => struct), ...own]), enabled];
}
