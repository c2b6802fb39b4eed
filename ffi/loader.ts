import {
  bindExport,
  bindPointer,
  type Bound,
  type NativeFunction,
  type SymbolTable,
} from "./binding.ts";
import { linker } from "./linker.ts";

export { bindPointer, type Bound, type NativeFunction, type SymbolTable };

const loaded: Map<string, Library> = new Map();

/**
 * A shared library. It is never unloaded: drivers leave threads and exit handlers behind, and a
 * bound function may outlive the object that it came from.
 */
export class Library {
  readonly path: string;
  readonly #handle: Deno.PointerObject;
  readonly #bound: Map<string, NativeFunction> = new Map();

  private constructor(path: string, handle: Deno.PointerObject) {
    this.path = path;
    this.#handle = handle;
  }

  /** The library at `path`, or the linker's reason why it cannot be loaded. */
  static load(path: string): Library | string {
    let library = loaded.get(path);
    if (!library) {
      const handle = linker().load(path);
      if (typeof handle === "string") return handle;
      loaded.set(path, library = new Library(path, handle));
    }
    return library;
  }

  /** The address of an export, or null. */
  address(name: string): Deno.PointerValue {
    return linker().find(this.#handle, name);
  }

  /** Binds an export through `Deno.dlopen`, which V8 calls directly. */
  bind(name: string, definition: Deno.ForeignFunction): NativeFunction | undefined {
    let bound = this.#bound.get(name);
    const address = bound ? null : this.address(name);
    if (address) this.#bound.set(name, bound = bindExport(this.path, name, address, definition));
    return bound;
  }

  /** Binds an export that is seldom called. {@link Library.bind} costs as much as 300 such calls. */
  bindCold(name: string, definition: Deno.ForeignFunction): NativeFunction | undefined {
    const address = this.address(name);
    return address ? bindPointer(address, definition) : undefined;
  }
}

/** libglvnd hands out stubs from its dispatcher; its front libraries export their equals. */
const GLVND_DISPATCHER: RegExp = /(^|\/)libGLdispatch\.so/;
const GLVND_FRONTS: readonly string[] = ["libOpenGL.so.0", "libGLESv2.so.2", "libGL.so.1"];

/** Binds the result of a `GetProcAddress`: as an export where it is one, else as a pointer. */
export function bindAddress(
  address: Deno.PointerObject,
  name: string,
  definition: Deno.ForeignFunction,
): NativeFunction {
  const home = linker().locate(address, name);
  const glvnd = home !== undefined && GLVND_DISPATCHER.test(home.path);
  for (const path of glvnd ? GLVND_FRONTS : home?.name ? [home.path] : []) {
    const library = Library.load(path);
    const bound = library instanceof Library &&
      library.bind(glvnd ? name : home!.name!, definition);
    if (bound) return bound;
  }
  return bindPointer(address, definition);
}

/** An object with the functions of `table`, each made by `bind` when it is first read. */
export function lazySymbols<S extends SymbolTable>(
  table: S,
  bind: (name: keyof S & string, definition: Deno.ForeignFunction) => NativeFunction,
): Bound<S> {
  // The functions land on a prototype, whose constants V8 folds into optimised call sites.
  const bound: object = Object.create(
    new Proxy({}, {
      has: (target, name) => Object.hasOwn(table, name) || name in target,
      get(target, name, receiver) {
        if (typeof name !== "string" || !Object.hasOwn(table, name)) {
          return Reflect.get(target, name, receiver);
        }
        const value = bind(name, table[name]!);
        Object.defineProperty(bound, name, { value, enumerable: true });
        return value;
      },
    }),
  );
  return Object.create(bound);
}
