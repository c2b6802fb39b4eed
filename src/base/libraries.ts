// Loads libraries, and turns the ways in which that fails into errors with a remedy.
import { type Bound, lazySymbols, Library, type SymbolTable } from "../../ffi/loader.ts";
import { printable, UnsupportedError } from "./errors.ts";

const SYSTEMS: readonly string[] = ["linux", "android", "windows"];

/** The library at `path`, or the reason why there is none. */
export function tryLibrary(path: string): Library | string {
  if (!SYSTEMS.includes(Deno.build.os)) {
    throw new UnsupportedError(`Cannot share GPU memory on ${Deno.build.os}: use Linux or Windows`);
  }
  try {
    return Library.load(path);
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotCapable)) throw cause;
    throw new UnsupportedError(
      "Cannot load native libraries: run Deno with --allow-ffi, and give it no list of paths",
      { cause },
    );
  }
}

/** The first of `paths` that loads. */
export function openLibrary(what: string, paths: readonly string[], remedy: string): Library {
  const reasons: string[] = [];
  for (const path of paths) {
    const library = tryLibrary(path);
    if (library instanceof Library) return library;
    reasons.push(printable(library));
  }
  throw new UnsupportedError(`Cannot load ${what} (${reasons.join("; ")}). ${remedy}`);
}

/** The functions of a system library. It is loaded when the first of them is used. */
export function systemSymbols<S extends SymbolTable>(table: S, open: () => Library): Bound<S> {
  return lazySymbols(table, (name, definition) => {
    const library = open();
    const bound = library.bind(name, definition);
    if (bound) return bound;
    throw new UnsupportedError(`Cannot call ${name}: ${library.path} lacks it. Update the system`);
  });
}
