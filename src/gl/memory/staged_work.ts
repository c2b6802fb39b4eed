// The response to the quirk finishSkipsStagedWork.
import { hasQuirk } from "../../device/quirks.ts";
import type { Session } from "../context/session.ts";
import type { TextureObject } from "./texture_support.ts";
import { copyImage, scratchTexture } from "./texture_transfer.ts";

const watched: WeakMap<Session, Set<TextureObject>> = new WeakMap();

/** Notes an imported texture, and returns the function that forgets it. */
export function watchStagedWork(texture: TextureObject): () => void {
  const { session } = texture;
  if (hasQuirk("finishSkipsStagedWork", session.info.name) && !watched.has(session)) {
    watched.set(session, new Set());
  }
  const textures = watched.get(session)?.add(texture);
  return () => textures?.delete(texture);
}

/** Makes the driver carry out what it has put off for `textures`; by default, for all in use. */
export function flushStagedWork(session: Session, textures?: Iterable<TextureObject>): void {
  session.enter();
  const all = watched.get(session);
  const copy = all && copyImage(session);
  if (!copy) return;
  for (const { id, target, shape, barred, released } of textures ?? all) {
    if (barred || released) continue;
    session.run((state) => {
      const sink = scratchTexture(session, state, shape.format, 1, 1);
      for (let level = 0; level < shape.mipLevels; level++) {
        for (let z = 0; z < shape.layers; z++) {
          copy(id, target, level, 0, 0, z, sink.id, sink.target, 0, 0, 0, 0, 1, 1, 1);
        }
      }
      session.check("glCopyImageSubData", "a shared texture");
    });
  }
}
