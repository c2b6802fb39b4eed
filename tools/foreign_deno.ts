// Deno for another system, from npm.

import { cached } from "../drivers/cache.ts";
import { must } from "./debian.ts";
import { exists } from "./roots.ts";

/** The path of `file` from the package `@deno/PLATFORM`, in the version that is running. */
export async function foreignDeno(platform: string, file: string): Promise<string> {
  const version = Deno.version.deno;
  const directory = await cached({
    name: `deno-${platform}-${version}`,
    isIntact: (path) => exists(`${path}/${file}`),
    async fill(path): Promise<void> {
      await must([
        "npm",
        "pack",
        "--silent",
        "--pack-destination",
        path,
        `@deno/${platform}@${version}`,
      ]);
      const archive = `${path}/deno-${platform}-${version}.tgz`;
      await must(["tar", "-xzf", archive, "-C", path, "--strip-components=1", `package/${file}`]);
      await Deno.remove(archive);
      await Deno.chmod(`${path}/${file}`, 0o700);
    },
  });
  return `${directory}/${file}`;
}
