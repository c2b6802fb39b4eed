// GL cannot be told a pitch, nor asked for its own. So a stated one is held against Vulkan's.

import { InteropError, UnsupportedError } from "../../base/errors.ts";
import { pitchOn, requirePitch } from "../../device/linear_layout.ts";
import type { ImageShape } from "../../image/descriptors.ts";
import { FORMATS, isColor } from "../../image/formats.ts";
import type { Session } from "../context/session.ts";

/** How many answers are kept for each context. Each takes milliseconds to get. */
const MAX_KEPT: number = 64;

const kept: WeakMap<Session, Map<string, number | undefined>> = new WeakMap();

/** The pitch of a linear image, if the context's Vulkan driver tells it. */
export function pitchOf(
  session: Session,
  driverDir: string | undefined,
  { format, width }: ImageShape,
): number | undefined {
  const key = `${format} ${width}`;
  if ((kept.get(session)?.size ?? MAX_KEPT) >= MAX_KEPT) kept.set(session, new Map());
  const pitches = kept.get(session)!;
  try {
    if (!pitches.has(key) && isColor(FORMATS[format])) {
      pitches.set(key, pitchOn(session.info, driverDir, FORMATS[format].vulkan, width));
    }
  } catch (error) {
    if (!(error instanceof InteropError)) throw error;
  }
  return pitches.get(key);
}

export function requireRows(
  session: Session,
  driverDir: string | undefined,
  shape: ImageShape,
  title: string,
): void {
  const pitch = pitchOf(session, driverDir, shape);
  if (pitch !== undefined) return requirePitch(shape.bytesPerRow!, pitch, title);
  throw new UnsupportedError(
    `Cannot create ${title} with bytesPerRow: only this device's Vulkan driver could tell its pitch, and does not`,
  );
}
