// Why a machine that has a GPU gets a software driver.

import { LIBC } from "../ffi/libc.ts";
import { cString } from "../ffi/strings.ts";
import type { DeviceInfo } from "../mod.ts";
import { show } from "../src/base/errors.ts";
import { chosenByEnvironment } from "../src/device/physical_device.ts";
import { errno, HAS_FDS, libc } from "../src/handle/posix.ts";

const FIRST_NODE: string = "/dev/dri/renderD128";

function nodeReason(): string[] {
  if (!HAS_FDS) return [];
  const fd = libc.open(cString(FIRST_NODE), LIBC.O_RDWR | LIBC.O_CLOEXEC, 0);
  if (fd < 0) {
    return errno() === LIBC.EACCES
      ? [`You may not open ${FIRST_NODE}. Join the group "render"`]
      : [];
  }
  libc.close(fd);
  return [`No driver that is installed serves ${FIRST_NODE}`];
}

export function passedOver(
  gl: readonly DeviceInfo[],
  vulkan: readonly DeviceInfo[],
  pairs: readonly { readonly gl: number; readonly error?: string | undefined }[],
): string[] {
  const reasons = pairs.filter((pair) => !gl[pair.gl]!.software).map(({ gl: index, error }) =>
    `${show(gl[index]!.name)}: ${error ?? "DRI_PRIME or MESA_VK_DEVICE_SELECT chooses software"}`
  );
  if (reasons.length || chosenByEnvironment()) return reasons;
  const unmatched = vulkan.filter((info) => !info.software);
  if (!unmatched.length) return nodeReason();
  return unmatched.map(({ name }) => `${show(name)} has Vulkan but no GL. Install its EGL driver`);
}
