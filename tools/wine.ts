// Runs Windows Deno on Debian. It needs Wine 10: Debian 13 has that, and Debian 12 gets a Debian 13
// root for it in the user's cache.
import { cached } from "../drivers/cache.ts";
import { requirePackages, run } from "./debian.ts";

const WINE_PACKAGES: readonly string[] = [
  "libgl1",
  "libgl1-mesa-dri",
  "libvulkan1",
  "mesa-vulkan-drivers",
  "wine",
  "wine64",
  "xauth",
  "xvfb",
];

async function must(words: readonly string[]): Promise<void> {
  if (!await run(words)) throw new Error(`This failed: ${words.join(" ")}`);
}

const exists = (path: string): Promise<boolean> => Deno.stat(path).then(() => true, () => false);

const asRoot: readonly string[] = Deno.uid() === 0 ? [] : ["sudo"];

/** The path of deno.exe, in the version that is running. */
async function windowsDeno(): Promise<string> {
  const version = Deno.version.deno;
  const directory = await cached({
    name: `deno-win32-x64-${version}`,
    isIntact: (path) => exists(`${path}/deno.exe`),
    async fill(path): Promise<void> {
      await must([
        "npm",
        "pack",
        "--silent",
        "--pack-destination",
        path,
        `@deno/win32-x64@${version}`,
      ]);
      const archive = `${path}/deno-win32-x64-${version}.tgz`;
      await must(["tar", "-xzf", archive, "-C", path, "--strip-components=1", "package/deno.exe"]);
      await Deno.remove(archive);
    },
  });
  return `${directory}/deno.exe`;
}

/**
 * The start of a command that runs in `root`, where `shared` keep their paths. The mounts are in a
 * namespace that ends with the command, so deleting the root can never reach through them.
 */
function inRoot(root: string, shared: readonly string[], user: string): string[] {
  const script = `root=$1 user=$2; shift 2
    while [ "$1" != -- ]; do mkdir -p "$root$1"; mount --rbind "$1" "$root$1"; shift; done; shift
    exec chroot --userspec="$user" "$root" "$@"`;
  const shell = ["sh", "-ec", script, "sh", root, user, "/dev", "/proc", "/sys", ...shared, "--"];
  return [...asRoot, "unshare", "--mount", ...shell];
}

async function debian13Root(): Promise<string> {
  await requirePackages(["debootstrap"]);
  const directory = await cached({
    name: "wine-root",
    isIntact: (path) => exists(`${path}/root/usr/lib/wine/wine64`),
    async fill(path): Promise<void> {
      const root = `${path}/root`;
      const apt = [...inRoot(root, [], "0:0"), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"];
      try {
        await must([...asRoot, "debootstrap", "--variant=minbase", "trixie", root]);
        await must([...apt, "update"]);
        await must([...apt, "install", "-y", "--no-install-recommends", ...WINE_PACKAGES]);
        await must([...apt, "clean"]);
      } catch (error) {
        // Its files are root's, which the cache could not remove.
        await run([...asRoot, "rm", "-rf", "--one-file-system", root]);
        throw error;
      }
    },
  });
  return `${directory}/root`;
}

/** Runs Windows Deno with these arguments and variables, and returns whether it succeeded. */
export type WindowsDeno = (
  args: readonly string[],
  env: Readonly<Record<string, string>>,
) => Promise<boolean>;

/** Sets Wine up. Deno will start in `cwd`, and can reach the directories `shared` too. */
export async function setUpWine(cwd: string, shared: readonly string[]): Promise<WindowsDeno> {
  const deno = await windowsDeno();
  // Wine fills the prefix on its first start.
  const home = await cached({ name: "wine-home", isIntact: exists, fill: () => Promise.resolve() });
  let enter: string[] = [];
  if (/^VERSION_CODENAME=bookworm$/m.test(await Deno.readTextFile("/etc/os-release"))) {
    const directories = [cwd, ...shared, home, deno.replace(/\/[^/]*$/, "")];
    enter = inRoot(await debian13Root(), directories, `${Deno.uid()}:${Deno.gid()}`);
  } else await requirePackages(WINE_PACKAGES);

  return (args, env) => {
    const variables = Object.entries({
      HOME: home,
      WINEPREFIX: `${home}/prefix`,
      WINEDEBUG: "-all",
      // A DLL in a driverDir comes before Wine's own, and no dialog may wait for an answer: neither
      // the offer of Mono and Gecko, nor the debugger's after a crash.
      WINEDLLOVERRIDES: "opengl32,vulkan-1=n,b;mscoree,mshtml,winedbg.exe=",
      LANG: "C.UTF-8",
      ...env,
    }).map((pair) => pair.join("="));
    // Wine's server must not outlive the display that it has opened.
    const wine = ["sh", "-c", 'wine "$@"; status=$?; wineserver -k; exit $status', "sh"];
    // Debian's Wine aborts if TMPDIR is set.
    return run([
      ...enter,
      "env",
      "-C",
      cwd,
      "-u",
      "TMPDIR",
      ...variables,
      "xvfb-run",
      "-a",
      ...wine,
      deno,
      ...args,
    ]);
  };
}

/** A Linux path as Wine's programs see it. */
export function windowsPath(path: string): string {
  return `Z:${path.replaceAll("/", "\\")}`;
}
