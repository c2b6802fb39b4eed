// Runs Windows Deno on Debian. It needs Wine 10: Debian 13 has that, and Debian 12 gets a root for it.

import { cached } from "../drivers/cache.ts";
import { requirePackages, run } from "./debian.ts";
import { foreignDeno } from "./foreign_deno.ts";
import { exists, Root } from "./roots.ts";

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

/** Runs Windows Deno with these arguments and variables, and returns whether it succeeded. */
export type WindowsDeno = (
  args: readonly string[],
  env: Readonly<Record<string, string>>,
) => Promise<boolean>;

/** Sets Wine up. Deno will start in `cwd`, and can reach the directories `shared` too. */
export async function setUpWine(cwd: string, shared: readonly string[]): Promise<WindowsDeno> {
  const deno = await foreignDeno("win32-x64", "deno.exe");
  // Wine fills the prefix on its first start.
  const home = await cached({ name: "wine-home", isIntact: exists, fill: () => Promise.resolve() });
  let enter: string[] = [];
  if (/^VERSION_CODENAME=bookworm$/m.test(await Deno.readTextFile("/etc/os-release"))) {
    const directories = [cwd, ...shared, home, deno.replace(/\/[^/]*$/, "")];
    enter = await (await Root.open("mesa25", WINE_PACKAGES)).asUser(directories);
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
