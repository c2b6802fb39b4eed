// GL cannot be told a pitch, nor asked for its own. So a stated one is held against Vulkan's.

import { InteropError, UnsupportedError } from "../../base/errors.ts";
import type { DeviceInfo } from "../../device/devices.ts";
import { pitchOn, requirePitch } from "../../device/linear_layout.ts";
import type { ImageShape } from "../../image/descriptors.ts";
import { FORMATS, isColor } from "../../image/formats.ts";

interface Context {
  readonly info: DeviceInfo;
  readonly driverDir: string | undefined;
}

/** The last answer for each context. A program's frames are all alike. */
const last: WeakMap<Context, { key: string; pitch: number | undefined }> = new WeakMap();

function ask(gl: Context, { format, width }: ImageShape): number | undefined {
  try {
    return isColor(FORMATS[format])
      ? pitchOn(gl.info, gl.driverDir, FORMATS[format].vulkan, width)
      : undefined;
  } catch (error) {
    if (error instanceof InteropError) return undefined;
    throw error;
  }
}

export function requireRows(gl: Context, shape: ImageShape, title: string): void {
  const key = `${shape.format} ${shape.width}`;
  if (last.get(gl)?.key !== key) last.set(gl, { key, pitch: ask(gl, shape) });
  const { pitch } = last.get(gl)!;
  if (pitch !== undefined) return requirePitch(shape.bytesPerRow!, pitch, title);
  throw new UnsupportedError(
    `Cannot create ${title} with bytesPerRow: only this device's Vulkan driver could tell its pitch, and does not`,
  );
}
