// libglvnd makes a system call whenever it is asked which context is current. So a context of our
// own is marked, in the one pointer of its state that is ours to choose, and GL is asked instead.
import { GL } from "../../../ffi/generated/gl_constants.ts";
import type { BoundGL } from "./bound_gl.ts";
import type { Capabilities } from "./capabilities.ts";

const found: Int32Array<ArrayBuffer> = new Int32Array(new ArrayBuffer(8));

/**
 * Marks the current context, unless the user has set a debug callback. The result tells whether a
 * context with that mark is current. Its "no" proves nothing, since the user may replace the mark.
 */
export function markCurrent(gl: BoundGL, caps: Capabilities): (() => boolean) | undefined {
  if (!caps.offers("glDebugMessageCallback")) return undefined;
  gl.glGetPointerv(GL.DEBUG_CALLBACK_FUNCTION, found);
  if (found[0] || found[1]) return undefined;
  const mark = crypto.getRandomValues(new Int32Array(2));
  const [low, high] = [mark[0]! |= 1, mark[1]! &= 0xFFFF];
  gl.glDebugMessageCallback(null, Deno.UnsafePointer.create(new BigUint64Array(mark.buffer)[0]!));
  return () => {
    found[0] = 0;
    gl.glGetPointerv(GL.DEBUG_CALLBACK_USER_PARAM, found);
    return found[0] === low && found[1] === high;
  };
}
