// Installs the Debian packages that a task needs, or says how.

/** What builds C against the drivers, and the drivers themselves. */
export const DRIVER_PACKAGES: readonly string[] = [
  "gcc",
  "libc6-dev",
  "libegl-dev",
  "libegl1",
  "libgl-dev",
  "libgl1",
  "libgl1-mesa-dri",
  "libgles-dev",
  "libgles2",
  "libopengl0",
  "libvulkan-dev",
  "mesa-vulkan-drivers",
];

async function output(command: string, args: string[]): Promise<Deno.CommandOutput | undefined> {
  try {
    return await new Deno.Command(command, { args }).output();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

/** Runs a program with the terminal as its output, and returns whether it succeeded. */
export async function run([command, ...args]: readonly string[]): Promise<boolean> {
  return (await new Deno.Command(command, { args, stdin: "null" }).spawn().status).success;
}

/** Installs those of `packages` that are missing, as root or through a sudo that needs no password. */
export async function requirePackages(packages: readonly string[]): Promise<void> {
  const query = await output("dpkg-query", [
    "-W",
    "-f",
    "${Package} ${db:Status-Status}\n",
    ...packages,
  ]);
  if (!query) {
    console.error(
      `This is not Debian. Make sure that you have the equivalents of: ${packages.join(" ")}`,
    );
    return;
  }
  const lines = new TextDecoder().decode(query.stdout).split("\n");
  const missing = packages.filter((name) => !lines.includes(`${name} installed`));
  if (!missing.length) return;

  const install = ["apt-get", "install", "-y", "--no-install-recommends", ...missing];
  const root = Deno.uid() === 0;
  if (root || (await output("sudo", ["-n", "true"]))?.success) {
    const unattended = [...(root ? [] : ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive"];
    // One unreachable source fails the update, and need not be one that matters.
    await run([...unattended, "apt-get", "update"]);
    if (await run([...unattended, ...install])) return;
  }
  console.error(
    `Packages are missing. Run:\n\n  sudo apt-get update && sudo ${install.join(" ")}\n`,
  );
  Deno.exit(1);
}
