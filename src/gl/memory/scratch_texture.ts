// Textures of GL's own, which the library copies through.

import { GL } from "../../../ffi/generated/gl_constants.ts";
import { imageShape } from "../../image/descriptors.ts";
import { type Format, FORMATS } from "../../image/formats.ts";
import type { BoundGL } from "../context/bound_gl.ts";
import type { SavedState } from "../context/saved_state.ts";
import type { Session } from "../context/session.ts";
import { TextureObject } from "./texture_support.ts";

/** The context's `glCopyImageSubData`, if it has one. */
export function copyImage({ gl, caps }: Session): BoundGL["glCopyImageSubData"] | undefined {
  const name = (["glCopyImageSubData", "glCopyImageSubDataEXT"] as const).find((each) =>
    caps.offers(each)
  );
  return name && gl[name];
}

/** A 2D texture that lasts until `state` is restored. */
export function scratchTexture(
  session: Session,
  state: SavedState,
  format: Format,
  width: number,
  height: number,
): TextureObject {
  const id = session.generate("glGenTextures");
  const remove = (): void => session.gl.glDeleteTextures(1, session.word(id));
  state.defer(remove);
  state.texture(GL.TEXTURE_2D, id);
  session.gl.glTexStorage2D(GL.TEXTURE_2D, 1, FORMATS[format].glInternal, width, height);
  session.gl.glTexParameteri(GL.TEXTURE_2D, GL.TEXTURE_MIN_FILTER, GL.NEAREST);
  session.gl.glTexParameteri(GL.TEXTURE_2D, GL.TEXTURE_MAG_FILTER, GL.NEAREST);
  const shape = imageShape({ width, height, format });
  return new TextureObject(session, id, GL.TEXTURE_2D, shape, false, remove);
}
