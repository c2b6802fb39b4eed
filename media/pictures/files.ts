// The names of picture files, writing one whole, and errors that name the file.

import { dirname } from "node:path";
import { InteropError, messageOf } from "../../src/base/errors.ts";

/** Runs `work`. What it throws becomes "Cannot `action`: ...". */
export async function aboutFile<T>(action: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    // Deno's messages end in the call and the path, and the codec's repeat themselves line by line.
    const reason = messageOf(cause).replace(/ \(os error \d+\)[^]*|\n[^]*/, "");
    throw new InteropError(`Cannot ${action}: ${reason}`, { cause });
  }
}

/** The format that `path` asks for. Throws unless that is written, and its directory exists. */
export function outputKind(path: string): "png" | "jpeg" {
  if (!path || path.endsWith("/")) throw new Error("it is not the name of a file");
  const extension = /\.((?=\d*[a-z])[a-z\d]{1,5})$/i.exec(path)?.[1]?.toLowerCase() ?? "png";
  if (!["png", "jpg", "jpeg"].includes(extension)) {
    throw new Error(`.${extension} is not written. End a picture's name in .png or .jpg`);
  }
  if (statOf(dirname(path)) === null) throw new Error("No such file or directory");
  return extension === "png" ? "png" : "jpeg";
}

/** What is at `path`: `null` if nothing, and `undefined` without the right to look. */
function statOf(path: string): Deno.FileInfo | null | undefined {
  if (Deno.permissions.querySync({ name: "read", path }).state !== "granted") return undefined;
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return null;
    throw error;
  }
}

/** Replaces the file at `path` in one step, so that a failure leaves what was there. */
export async function writeWhole(path: string, bytes: Uint8Array): Promise<void> {
  const old = statOf(path);
  // A pipe or a device must stay what it is, as must the file behind /dev/stdout.
  if (old && (!old.isFile || /^\/(dev\/(std|fd\/)|proc\/)/.test(path))) {
    return await Deno.writeFile(path, bytes);
  }
  const target = old ? await Deno.realPath(path) : path;
  const partial = `${dirname(target)}/.${crypto.randomUUID()}.partial`;
  try {
    await Deno.writeFile(partial, bytes, {
      createNew: true,
      ...old?.mode && { mode: old.mode & 0o777 },
    });
    await Deno.rename(partial, target);
  } catch (error) {
    await Deno.remove(partial).catch(() => {});
    throw error;
  }
}
