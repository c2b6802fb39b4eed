// Directories of drivers in the user's cache. Code is loaded from them, so they are private to the
// user, and each appears whole or not at all.
import { printable, UnsupportedError } from "../src/base/errors.ts";

/** Where drivers are kept unless the caller says otherwise. */
function defaultRoot(): string {
  const home = Deno.env.get("HOME");
  const base = Deno.build.os === "windows"
    ? Deno.env.get("LOCALAPPDATA")
    : Deno.env.get("XDG_CACHE_HOME") || (home && `${home}/.cache`);
  if (base) return `${base}/gpu_interop`;
  throw new UnsupportedError("Cannot find a cache directory: set XDG_CACHE_HOME, or pass cacheDir");
}

async function privateRoot(root: string): Promise<string> {
  await Deno.mkdir(root, { recursive: true, mode: 0o700 });
  const { mode, uid } = await Deno.stat(root);
  const mine = Deno.permissions.querySync({ name: "sys", kind: "uid" }).state !== "granted" ||
    uid === Deno.uid();
  if (Deno.build.os !== "windows" && (!mine || mode! & 0o022)) {
    throw new UnsupportedError(
      `Cannot keep drivers in ${printable(root)}: other users can write there. ` +
        "Run chmod 700 on it, or pass cacheDir",
    );
  }
  return await Deno.realPath(root);
}

async function remove(path: string): Promise<void> {
  await Deno.remove(path, { recursive: true }).catch((error: unknown) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
}

/** How to make and check one directory. */
export interface CacheEntry {
  readonly name: string;
  /** Whether the directory holds what it should. It may throw if files are missing. */
  isIntact(directory: string): Promise<boolean>;
  /** Writes the files into an empty directory. */
  fill(directory: string): Promise<void>;
}

/** The path of `entry`, which is made first if it is missing or damaged. */
export async function cached(entry: CacheEntry, cacheDir?: string): Promise<string> {
  try {
    return await ensure(entry, await privateRoot(cacheDir ?? defaultRoot()));
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotCapable)) throw cause;
    throw new UnsupportedError(`Cannot prepare the driver: ${cause.message}`, { cause });
  }
}

async function ensure(entry: CacheEntry, root: string): Promise<string> {
  const directory = `${root}/${entry.name}`;
  const intact = (): Promise<boolean> => entry.isIntact(directory).catch(() => false);
  const existed = await Deno.lstat(directory).then(() => true, () => false);
  if (await intact()) return directory;

  const staging = await Deno.makeTempDir({ dir: root, prefix: ".partial-" });
  try {
    // A damaged one goes first, so that it does not outlive a failure to replace it.
    if (existed) await Deno.rename(directory, `${staging}/damaged`).catch(() => {});
    await Deno.mkdir(`${staging}/new`, { mode: 0o700 });
    await entry.fill(`${staging}/new`);
    await Deno.rename(`${staging}/new`, directory).catch(async (error: unknown) => {
      // Another process may have been quicker.
      if (!await intact()) throw error;
    });
    return directory;
  } finally {
    await remove(staging);
  }
}
