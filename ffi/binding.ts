// The two ways in which a native function becomes callable.

/** A table of function definitions, keyed by C name. */
export type SymbolTable = Readonly<Record<string, Deno.ForeignFunction>>;

/** The callable form of a symbol table. */
export type Bound<S extends SymbolTable> = Deno.DynamicLibrary<S>["symbols"];

/** A bound native function. */
export type NativeFunction = (...values: never[]) => unknown;

/** Binds any address. Each call costs about a hundred times that of {@link bindExport}. */
export function bindPointer(
  address: Deno.PointerObject,
  definition: Deno.ForeignFunction,
): NativeFunction {
  const pointer = new Deno.UnsafeFnPointer(address as Deno.PointerObject<never>, definition);
  return (...values) => pointer.call(...values as []);
}

/** Outside `deno test`, `Deno.test` is a stub without parameters. */
const UNDER_TEST: boolean = Deno.test?.length > 0;

/**
 * Binds the export `name`, which lies at `address`, so that V8 calls it directly. Its library is
 * never closed, since a symbol must not be called after that. Under `deno test` an open library
 * would fail the resource sanitizer, so there it is closed once the running code yields, and later
 * calls go by the address.
 */
export function bindExport(
  path: string,
  name: string,
  address: Deno.PointerObject,
  definition: Deno.ForeignFunction,
): NativeFunction {
  const library = Deno.dlopen(path, { [name]: definition });
  let call = library.symbols[name] as NativeFunction;
  if (!UNDER_TEST) return call;
  queueMicrotask(() => {
    call = bindPointer(address, definition);
    library.close();
  });
  return (...values) => call(...values);
}
