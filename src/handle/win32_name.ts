import { wideString } from "../../ffi/strings.ts";
import { oneOf, text } from "../base/arguments.ts";
import { show } from "../base/errors.ts";
import { internal } from "../base/resource.ts";
import { typesIn, type Win32HandleType } from "./kinds.ts";
import type { Source } from "./source.ts";

/** The most UTF-16 code units that the name of an NT object can have. */
const MAX_LENGTH: number = 32767;

/**
 * The name of shared memory or a semaphore on Windows. It owns nothing, and can be imported any
 * number of times.
 *
 * ```ts
 * import { Win32Name } from "../../mod.ts";
 *
 * const fence = new Win32Name("Local\\frame-fence", "d3d12-fence");
 * ```
 */
export class Win32Name {
  /** The name. */
  readonly name: string;
  /** What it names. KMT handles have no names. */
  readonly type: Win32HandleType;
  /** @ignore */
  readonly [internal]: Source;

  /** `name` has 1 to 32,767 UTF-16 code units, none of them NUL. */
  constructor(name: string, type: Win32HandleType = "opaque") {
    if (text("The name", name).length < 1 || name.length > MAX_LENGTH) {
      throw new RangeError(`The name must have 1 to ${MAX_LENGTH} characters, not ${name.length}`);
    }
    this.name = name;
    this.type = oneOf("The type of a named object", type, typesIn<Win32HandleType>("win32-name"));
    const source = {
      type,
      form: "win32-name",
      assertOwned(): void {},
      lend: (_request, consume) => consume(wideString(name)),
    } satisfies Source;
    this[internal] = Object.assign(source, { toString: () => `the Win32 name ${show(name)}` });
    Object.defineProperty(this, internal, { enumerable: false });
  }
}
