// The one place where a handle is given to GL.
import { instance } from "../../base/arguments.ts";
import { HANDLE_KINDS, IMPORT_COMMANDS, type Use } from "../../handle/kinds.ts";
import type { RawHandle, Source } from "../../handle/source.ts";
import { alive, internal } from "../../base/resource.ts";
import { GLContext } from "../context/context.ts";
import type { Session } from "../context/session.ts";

export function sessionOf(gl: GLContext): Session {
  return alive(instance("gl", gl, GLContext))[internal];
}

/** Throws `UnsupportedError` unless the context can import `source` as `use`. */
export function requireImport(session: Session, source: Source, use: Use): void {
  const remedy = use === "semaphore" ? "Synchronise with gl.finish() instead" : undefined;
  session.caps.require(IMPORT_COMMANDS[source.form][use][1], `import ${source}`, remedy);
}

/** Imports `source` into the memory object or semaphore `id`, unless `diverts` takes the handle. */
export function importInto(
  session: Session,
  id: number,
  source: Source,
  use: Use,
  size: number,
  diverts?: (raw: RawHandle) => boolean,
): void {
  const { token, resource } = HANDLE_KINDS[source.type];
  const [name] = IMPORT_COMMANDS[source.form][use];
  const command = session.gl[name] as (...values: unknown[]) => void;
  source.lend({ use, size, importer: session.info }, (raw: RawHandle) => {
    if (diverts?.(raw)) return;
    const handle = typeof raw === "bigint" ? Deno.UnsafePointer.create(raw) : raw;
    if (use === "memory") command(id, BigInt(resource ? 0 : size), token, handle);
    else command(id, token, handle);
    session.check(name, source);
  });
}
