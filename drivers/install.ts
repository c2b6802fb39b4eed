// All of drivers/download.ts but the call into plug.
import { record, text } from "../src/base/arguments.ts";
import { InteropError, messageOf, printable, show, UnsupportedError } from "../src/base/errors.ts";
import { optionsOf } from "../src/base/fields.ts";
import { cached } from "./cache.ts";

/** One file of a driver. */
export interface DriverFile {
  /** An `https:`, `http:` or `file:` URL. */
  readonly url: string | URL;
  /** Its SHA-256 digest, as 64 hexadecimal digits. */
  readonly sha256: string;
}

/** The driver builds to choose from. */
export interface DownloadOptions {
  /**
   * For each of `Deno.build`'s `"<os>-<arch>"`, such as `"linux-x86_64"`, the files of the driver
   * by the names that they must have.
   */
  readonly builds: Readonly<Record<string, Readonly<Record<string, DriverFile>>>>;
  /** Where to keep it. By default `gpu_interop` in the user's cache directory. */
  readonly cacheDir?: string | undefined;
}

/** Downloads `url` to somewhere inside `directory`, and returns the file's path. */
export type Fetcher = (url: URL, directory: string) => Promise<string>;

interface Wanted {
  readonly name: string;
  readonly url: URL;
  readonly sha256: string;
}

async function digestOf(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function wantedFiles({ builds }: DownloadOptions): Wanted[] {
  const platform = `${Deno.build.os}-${Deno.build.arch}`;
  const files = Object.entries(record("builds", builds)[platform] ?? {});
  if (!files.length) {
    const others = Object.keys(builds).map(show).join(", ") || "none";
    throw new UnsupportedError(
      `There is no driver for "${platform}" among the builds (${others}). Add one`,
    );
  }
  return files.map(([name, file]) => {
    if (!/^\w[\w.+-]*$/.test(name)) throw new TypeError(`${show(name)} must be a plain file name`);
    const { sha256: digest, url: given } = record(name, file);
    const sha256 = text(`The sha256 of ${name}`, digest).toLowerCase();
    if (!/^[0-9a-f]{64}$/.test(sha256)) {
      throw new TypeError(`The sha256 of ${name} must be 64 hexadecimal digits`);
    }
    const url = URL.parse(given);
    if (!url || !["https:", "http:", "file:"].includes(url.protocol)) {
      throw new TypeError(`The url of ${name} must be an https, http or file URL`);
    }
    return { name, url, sha256 };
  }).sort((a, b) => a.name < b.name ? -1 : 1);
}

async function fetchInto(
  directory: string,
  { name, url, sha256 }: Wanted,
  fetcher: Fetcher,
): Promise<void> {
  // The user, password and query are never shown, since they may hold a token.
  const from = printable(url.protocol === "file:" ? url.href : url.origin + url.pathname);
  // Plug prints the URL in a template, and fetches what its toString() gives.
  const discreet = Object.assign(new URL(url), { [Symbol.toPrimitive]: (): string => from });
  const scratch = await Deno.makeTempDir({ dir: directory, prefix: ".download-" });
  const path = await fetcher(discreet, scratch).catch((cause: unknown) => {
    if (cause instanceof Deno.errors.NotCapable) throw cause;
    const reason = messageOf(cause).replaceAll(url.href, from);
    throw new InteropError(`Cannot download ${name} from ${from}: ${printable(reason)}`);
  });
  const found = await digestOf(await Deno.readFile(path));
  if (found !== sha256) {
    throw new InteropError(
      `Cannot use ${name} from ${from}: its SHA-256 is ${found}, not ${sha256}`,
    );
  }
  // The fetcher's names are hashes, but a driver finds its siblings by their real ones.
  await Deno.rename(path, `${directory}/${name}`);
  await Deno.remove(scratch, { recursive: true });
}

export async function installDriver(options: DownloadOptions, fetcher: Fetcher): Promise<string> {
  const given = optionsOf(options, ["builds", "cacheDir"]);
  const files = wantedFiles(given);
  const contents = new TextEncoder().encode(
    files.map((file) => `${file.sha256} ${file.name}\n`).join(""),
  );
  return await cached({
    name: `download-${(await digestOf(contents)).slice(0, 32)}`,
    async isIntact(directory): Promise<boolean> {
      for (const { name, sha256 } of files) {
        if (await digestOf(await Deno.readFile(`${directory}/${name}`)) !== sha256) return false;
      }
      // Any other library there would be loaded with the rest.
      return (await Array.fromAsync(Deno.readDir(directory))).length === files.length;
    },
    async fill(directory): Promise<void> {
      for (const file of files) await fetchInto(directory, file, fetcher);
    },
  }, given.cacheDir);
}
