import type { glSymbols } from "../../../ffi/generated/gl_symbols.ts";
import type { Bound } from "../../../ffi/loader.ts";

/** A context's functions, as the library calls them. They do not make it current. */
export type BoundGL = Bound<typeof glSymbols>;
